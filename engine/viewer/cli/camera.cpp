// keyline camera: adds a fly-around or a recorded flight, or smooths a path or a camera.
#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/core.h>

#include <keyline/analysis/camera_moves.hpp>
#include <keyline/io/files.hpp>
#include <keyline/io/json.hpp>
#include <keyline/io/save.hpp>
#include <keyline/scene/names.hpp>

#include "viewer/cli/input.hpp"
#include "viewer/cli/subcommand.hpp"

namespace keyline {
namespace {

std::vector<FlightSample> read_flight(const std::string& file) {
    const JsonDocument document(decode_text(read_file(file)), file);
    std::vector<FlightSample> flight;
    for (const Json item : document.root()) {
        FlightSample sample{.time = item.at("t").number()};
        Vec3 target(0);
        item.at("eye").numbers({&sample.eye.x, 3});
        item.at("target").numbers({&target.x, 3});
        sample.gaze = target - sample.eye;
        flight.push_back(sample);
    }
    return flight;
}

std::string smooth_named(Scene& scene, const std::vector<ClipId>& clips, const std::string& name) {
    const NodeId node = NodeNames(scene).find(name);
    if (!can_smooth(scene, clips, node)) {
        throw Error(fmt::format(
            R"("{}" is neither a path nor a camera with a path or keys of its own in this clip)",
            name));
    }
    return fmt::format(R"("{}" {})", name,
                       smooth_to_c2(scene, clips, node) ? "is now C2" : "was C2 already");
}

CameraMove add_move(Scene& scene, const std::vector<ClipId>& clips, const Arguments& arguments) {
    if (arguments.has("--fly-around")) {
        return add_fly_around(
            scene, clips,
            arguments.has("--node") ? NodeNames(scene).find(arguments.text("--node")) : no_id);
    }
    const std::string file = arguments.text("--flight");
    try {
        return add_flight(scene, clips, read_flight(file));
    } catch (const Error& error) {
        throw error.in_file(file);
    }
}

int run_camera(const Arguments& arguments) {
    constexpr std::array<std::string_view, 3> jobs{"--fly-around", "--flight", "--smooth"};
    if (std::ranges::count_if(jobs, [&](std::string_view job) { return arguments.has(job); }) !=
        1) {
        throw UsageError("give one of --fly-around, --flight and --smooth");
    }
    if (arguments.has("--node") && !arguments.has("--fly-around")) {
        throw UsageError("--node says what to fly around, so it needs --fly-around");
    }
    Scene scene = load_to_rewrite(arguments, "IN", "OUT");
    const std::vector<ClipId> clips = chosen_clips(scene, arguments);
    std::string done;
    if (arguments.has("--smooth")) {
        done = smooth_named(scene, clips, arguments.text("--smooth"));
    } else {
        const CameraMove move = add_move(scene, clips, arguments);
        done = fmt::format(R"(added a path of {} points; to see it: --camera "{}" --clip "{}")",
                           scene.nodes[move.path].path->curve.points.size(),
                           display_name(scene, move.camera), clip_name(scene, move.clip));
    }
    print_warnings(save(scene, arguments.text("OUT")));
    print_notice(done);
    return 0;
}

}  // namespace

Subcommand camera_command() {
    return {
        .name = "camera",
        .help = "Add a fly-around or a recorded flight, or smooth a path or a camera to C2",
        .options =
            {{.name = "IN", .help = "A scene file, .gltf or .glb", .required = true},
             output_option(),
             clip_option(),
             {.name = "--fly-around", .help = "Add a camera that circles the scene"},
             {.name = "--node", .value = "NODE", .help = "Circle only this node"},
             {.name = "--flight",
              .value = "FILE",
              .help =
                  R"(Add a camera that flies smoothly along a JSON list of {"t", "eye", "target"})"},
             {.name = "--smooth",
              .value = "NODE",
              .help = "Fit a B-spline to this path or camera"}},
        .run = run_camera};
}

}  // namespace keyline
