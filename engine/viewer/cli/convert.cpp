// keyline convert: between a scene file, .gltf and .glb.
#include <filesystem>
#include <string>
#include <system_error>

#include <fmt/core.h>

#include <keyline/analysis/simplify.hpp>
#include <keyline/io/save.hpp>

#include "viewer/cli/input.hpp"
#include "viewer/cli/subcommand.hpp"

namespace keyline {
namespace {

int run_convert(const Arguments& arguments) {
    const std::string output = arguments.text("OUT");
    const std::optional<double> tolerance = arguments.number("--simplify", 0);
    if (!format_for(output)) {
        throw UsageError(fmt::format("\"{}\" has to end in .scene.json, .gltf or .glb", output));
    }
    Loaded loaded = load(arguments.text("IN"));
    print_warnings(loaded.warnings);
    if (loaded.had_comments) {
        std::error_code ignored;
        if (std::filesystem::equivalent(arguments.text("IN"), output, ignored)) {
            throw Error("writing over this file would drop its comments; give OUT another name");
        }
        print_warnings(
            {{.file = output, .cause = "the comments of the input are not carried over"}});
    }
    if (tolerance) {
        const SimplifyReport report = simplify(loaded.scene, *tolerance);
        print_notice(fmt::format("{} keys became {}; the furthest that anything strays is {:.3g}",
                                 report.keys_before, report.keys_after, report.error));
    }
    print_warnings(
        save(loaded.scene, output, {.pack_outside_files = arguments.has("--pack-outside-files")}));
    return 0;
}

}  // namespace

Subcommand convert_command() {
    return {
        .name = "convert",
        .help = "Convert between a scene file, .gltf and .glb",
        .options = {{.name = "IN", .help = "A scene file, .gltf or .glb", .required = true},
                    {.name = "OUT",
                     .help = "Its ending picks the format: .scene.json, .gltf or .glb",
                     .required = true},
                    {.name = "--simplify",
                     .value = "TOLERANCE",
                     .help = "Fit few keys, so that no node or vertex strays further than this"},
                    {.name = "--pack-outside-files",
                     .help =
                         "Also pack files from outside the model's folder that are not images"}},
        .run = run_convert};
}

}  // namespace keyline
