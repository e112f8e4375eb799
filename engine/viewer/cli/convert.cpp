// keyline convert: between a scene file, .gltf and .glb.
#include <optional>

#include <fmt/core.h>

#include <keyline/analysis/simplify.hpp>
#include <keyline/io/save.hpp>

#include "viewer/cli/input.hpp"
#include "viewer/cli/subcommand.hpp"

namespace keyline {
namespace {

int run_convert(const Arguments& arguments) {
    const std::optional<double> tolerance = arguments.number("--simplify", 0);
    if (arguments.has("--linear") && format_for(arguments.text("OUT")) == FileFormat::scene) {
        throw UsageError("--linear is for writing a .gltf or a .glb");
    }
    Scene scene = load_to_rewrite(arguments, "IN", "OUT");
    if (tolerance) {
        const SimplifyReport report = simplify(scene, *tolerance);
        print_notice(fmt::format("{} keys became {}; the furthest that anything strays is {:.3g}",
                                 report.keys_before, report.keys_after, report.error));
    }
    print_warnings(save(scene, arguments.text("OUT"),
                        {.pack_outside_files = arguments.has("--pack-outside-files"),
                         .linear_keys = arguments.has("--linear")}));
    return 0;
}

}  // namespace

Subcommand convert_command() {
    return {
        .name = "convert",
        .help = "Convert between a scene file, .gltf and .glb",
        .options = {{.name = "IN", .help = "A scene file, .gltf or .glb", .required = true},
                    output_option(),
                    {.name = "--simplify",
                     .value = "TOLERANCE",
                     .help = "Fit few keys, so that no node or vertex strays further than this"},
                    {.name = "--linear",
                     .help = "Write no cubic keys to a glTF: Blender drops their tangents"},
                    {.name = "--pack-outside-files",
                     .help =
                         "Also pack files from outside the model's folder that are not images"}},
        .run = run_convert};
}

}  // namespace keyline
