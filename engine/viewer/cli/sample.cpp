// keyline sample: poses as JSON, one node to a line.
#include <algorithm>
#include <cstdio>
#include <span>
#include <string>
#include <vector>

#include <fmt/core.h>
#include <glm/gtc/type_ptr.hpp>

#include <keyline/base/text.hpp>
#include <keyline/io/json.hpp>
#include <keyline/pose/bounds.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/geometry.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/cli/input.hpp"
#include "viewer/cli/subcommand.hpp"

namespace keyline {
namespace {

constexpr std::size_t most_sample_steps = 10'000'000;

std::vector<double> listed_times(const Arguments& arguments) {
    std::vector<double> times;
    for (const std::string& list : arguments.all("--time")) {
        for (std::size_t start = 0; start <= list.size();) {
            const std::size_t end = std::min(list.find(',', start), list.size());
            times.push_back(number_argument("--time", list.substr(start, end - start)));
            start = end + 1;
        }
    }
    return times;
}

std::vector<double> even_times(std::size_t steps, double duration) {
    std::vector<double> times(steps + 1, duration);
    for (std::size_t i = 0; i < steps; ++i) {
        times[i] = duration * static_cast<double>(i) / static_cast<double>(steps);
    }
    return times;
}

std::vector<NodeId> chosen_nodes(const Scene& scene, const Arguments& arguments) {
    std::vector<NodeId> nodes;
    if (!arguments.has("--node")) {
        nodes = tree_order(scene);
        std::ranges::sort(nodes);
        return nodes;
    }
    const NodeNames names(scene);
    for (const std::string& reference : arguments.all("--node")) {
        nodes.push_back(names.find(reference));
    }
    return nodes;
}

std::string json_list(std::span<const double> numbers) {
    std::string text = "[";
    for (const double number : numbers) {
        text += (text.size() > 1 ? ", " : "") + json_number(number);
    }
    return text + "]";
}

template <glm::length_t N>
std::string json_list(const glm::vec<N, double>& vector) {
    return json_list({glm::value_ptr(vector), N});
}

std::string posed_node_json(const Pose& pose, NodeId id) {
    const Object3D& node = pose.scene().nodes[id];
    const Transform local = pose.local(id);
    const Mat4 world = pose.world(id);
    std::string text = fmt::format(
        R"({{"index": {}, "name": {}, "translation": {}, "rotation": {}, "scale": {}, "world": {})",
        id, json_quote(node.name), json_list(local.translation), json_list(xyzw(local.rotation)),
        json_list(local.scale), json_list({glm::value_ptr(world), 16}));
    if (!node.weights.empty()) {
        text += R"(, "weights": )" + json_list(pose.weights(id));
    }
    if (node.camera && node.camera->projection == Projection::perspective) {
        text += R"(, "yfov": )" + json_number(yfov_of(pose.camera(id).focal_length));
    }
    return text + "}";
}

std::string bounds_json(const Box& box) {
    return box.empty()
               ? "null"
               : fmt::format(R"({{"min": {}, "max": {}}})", json_list(box.min), json_list(box.max));
}

int run_sample(const Arguments& arguments) {
    const std::optional<std::size_t> steps = arguments.whole("--steps", 1, most_sample_steps);
    std::vector<double> times = listed_times(arguments);
    if (!steps && times.empty()) {
        throw UsageError("give --time or --steps");
    }
    const Scene scene = load_argument(arguments);
    const std::vector<ClipId> clips = chosen_clips(scene, arguments);
    const std::vector<NodeId> nodes = chosen_nodes(scene, arguments);
    Evaluator evaluator(scene, clips);
    GeometryCache geometry;
    if (steps) {
        times = even_times(*steps, evaluator.duration());
    }

    print_text(fmt::format(R"({{"clip": {}, "duration": {}, "samples": [)",
                           clips.empty() ? "null" : json_quote(clip_name(scene, clips.front())),
                           json_number(evaluator.duration())));
    for (std::size_t i = 0; i < times.size() && std::ferror(stdout) == 0; ++i) {
        const Pose& pose = evaluator.evaluate(times[i]);
        print_text(fmt::format("{}\n  {{\"time\": {}, \"nodes\": [", i == 0 ? "" : ",",
                               json_number(times[i])));
        for (std::size_t n = 0; n < nodes.size(); ++n) {
            print_text((n == 0 ? "\n    " : ",\n    ") + posed_node_json(pose, nodes[n]));
        }
        print_text(arguments.has("--bounds")
                       ? "],\n   \"bounds\": " + bounds_json(exact_bounds(pose, geometry)) + "}"
                       : "]}");
    }
    print_text("\n]}\n");
    return 0;
}

}  // namespace

Subcommand sample_command() {
    return {.name = "sample",
            .help = "Print poses as JSON",
            .options = {file_option(),
                        clip_option(),
                        {.name = "--time",
                         .value = "T[,T...]",
                         .help = "Times in seconds",
                         .repeats = true},
                        {.name = "--steps",
                         .value = "N",
                         .help = "N+1 even times from 0 to the duration",
                         .excludes = "--time"},
                        {.name = "--node",
                         .value = "NAME",
                         .help = "Print just this node; repeat it for several",
                         .repeats = true},
                        {.name = "--bounds", .help = "Add the world box of all vertices"}},
            .run = run_sample};
}

}  // namespace keyline
