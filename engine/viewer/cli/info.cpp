// keyline info: what a file holds, for people or as JSON.
#include <algorithm>
#include <string>
#include <vector>

#include <fmt/core.h>

#include <keyline/base/text.hpp>
#include <keyline/curves/arc_length.hpp>
#include <keyline/curves/continuity.hpp>
#include <keyline/curves/path_spline.hpp>
#include <keyline/io/json.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/cli/input.hpp"
#include "viewer/cli/subcommand.hpp"

namespace keyline {
namespace {

/// Deeper nodes are indented no further, or a long chain would print in quadratic space.
constexpr std::size_t deepest_indent = 32;

struct PathFacts {
    NodeId node = no_id;
    double length = 0;
    Continuity continuity = Continuity::none;
    std::vector<SplineJoint> joints;
};

std::vector<PathFacts> facts_of_paths(const Scene& scene) {
    std::vector<PathFacts> paths;
    for (const NodeId id : tree_order(scene)) {
        if (const Shared<PathPart>& part = scene.nodes[id].path) {
            const ArcLength lengths(to_spline(part->curve));
            paths.push_back({id, lengths.length(), continuity_of(lengths.spline()),
                             joints_of(lengths.spline())});
        }
    }
    return paths;
}

std::vector<std::string> part_words(const Object3D& node) {
    std::vector<std::string> words;
    const auto add = [&](bool present, const char* word) {
        if (present) {
            words.emplace_back(word);
        }
    };
    add(node.shape || node.mesh != no_id, "mesh");
    add(node.skin != no_id, "skin");
    add(!node.weights.empty(), "morphs");
    add(node.model != nullptr, "model");
    add(static_cast<bool>(node.camera), "camera");
    add(static_cast<bool>(node.light), "light");
    add(static_cast<bool>(node.path), "path");
    add(static_cast<bool>(node.surface), "surface");
    add(static_cast<bool>(node.text), "text");
    add(static_cast<bool>(node.follow), "follow");
    return words;
}

/// What `text_of` gives for each item, with `between` between them.
std::string each_as_text(const auto& items, std::string_view between, auto text_of) {
    std::string text;
    for (const auto& item : items) {
        text += text.empty() ? "" : between;
        text += text_of(item);
    }
    return text;
}

std::string id_json(std::uint32_t id) {
    return id == no_id ? "null" : std::to_string(id);
}

std::string clip_json(const Scene& scene, ClipId id) {
    const Clip& clip = scene.clips[id];
    const std::string channels = each_as_text(clip.channels, ",", [&](const Channel& channel) {
        const Target& target = channel.target;
        return fmt::format(
            "\n    {{\"node\": {}, \"material\": {}, \"name\": {}, \"property\": \"{}\", \"keys\": "
            "{}}}",
            id_json(target.node), id_json(target.material), json_quote(display_name(scene, target)),
            word_for(target.property), key_count(channel));
    });
    return fmt::format(
        "\n  {{\"index\": {}, \"name\": {}, \"duration\": {}, \"keys\": {}, \"channels\": [{}]}}",
        id, json_quote(clip_name(scene, id)), json_number(duration_of(clip)), key_count(clip),
        channels);
}

std::string path_json(const Scene& scene, const PathFacts& facts) {
    const Path& path = scene.nodes[facts.node].path->curve;
    const std::string joints = each_as_text(facts.joints, ", ", [](const SplineJoint& joint) {
        return fmt::format(R"({{"parameter": {}, "continuity": "{}"}})",
                           json_number(joint.parameter), word_for(joint.continuity));
    });
    return fmt::format(
        "\n  {{\"node\": {}, \"name\": {}, \"type\": \"{}\", \"closed\": {}, \"points\": {}, "
        "\"length\": {}, \"continuity\": \"{}\", \"joints\": [{}]}}",
        facts.node, json_quote(display_name(scene, facts.node)), word_for(path.type), path.closed,
        path.points.size(), json_number(facts.length), word_for(facts.continuity), joints);
}

void print_info_json(const Scene& scene) {
    const std::string nodes = each_as_text(tree_order(scene), ",", [&](NodeId id) {
        const Object3D& node = scene.nodes[id];
        return fmt::format("\n  {{\"index\": {}, \"name\": {}, \"parent\": {}, \"parts\": [{}]}}",
                           id, json_quote(node.name), id_json(node.parent),
                           each_as_text(part_words(node), ", ", json_quote));
    });
    std::string clips;
    for (ClipId id = 0; id < scene.clips.size(); ++id) {
        clips += (id == 0 ? "" : ",") + clip_json(scene, id);
    }
    const std::string paths = each_as_text(facts_of_paths(scene), ",", [&](const PathFacts& facts) {
        return path_json(scene, facts);
    });
    print_text(fmt::format(
        "{{\"title\": {}, \"fps\": {},\n \"nodes\": [{}],\n \"clips\": [{}],\n \"paths\": [{}]}}\n",
        json_quote(scene.title), json_number(scene.fps), nodes, clips, paths));
}

std::string count_text(std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void print_info_line(std::size_t depth, std::string_view text) {
    print_text(fmt::format("{:{}}{}\n", "", 2 * std::min(depth, deepest_indent), printable(text)));
}

void print_node_lines(const Scene& scene) {
    const std::vector<NodeId> order = tree_order(scene);
    print_info_line(0, count_text(order.size(), "node"));
    std::vector<std::size_t> depths(scene.nodes.size());
    for (const NodeId id : order) {
        const Object3D& node = scene.nodes[id];
        depths[id] = node.parent == no_id ? 1 : depths[node.parent] + 1;
        const std::string parts =
            each_as_text(part_words(node), ", ", [](const std::string& word) { return word; });
        print_info_line(depths[id],
                        display_name(scene, id) + (parts.empty() ? "" : "  (" + parts + ")"));
    }
}

void print_clip_lines(const Scene& scene) {
    print_info_line(0, count_text(scene.clips.size(), "clip"));
    for (ClipId id = 0; id < scene.clips.size(); ++id) {
        const Clip& clip = scene.clips[id];
        print_info_line(1,
                        fmt::format("{}: {:.6g} s, {}, {}", clip_name(scene, id), duration_of(clip),
                                    count_text(clip.channels.size(), "channel"),
                                    count_text(key_count(clip), "key")));
        for (const Channel& channel : clip.channels) {
            print_info_line(2, fmt::format("{} {}: {}", display_name(scene, channel.target),
                                           word_for(channel.target.property),
                                           count_text(key_count(channel), "key")));
        }
    }
}

void print_path_lines(const Scene& scene) {
    const std::vector<PathFacts> paths = facts_of_paths(scene);
    print_info_line(0, count_text(paths.size(), "path"));
    for (const PathFacts& facts : paths) {
        const Path& path = scene.nodes[facts.node].path->curve;
        print_info_line(
            1, fmt::format("{}: {} {}, {}, length {:.7g}, {}", display_name(scene, facts.node),
                           path.closed ? "closed" : "open", word_for(path.type),
                           count_text(path.points.size(), "point"), facts.length,
                           word_for(facts.continuity)));
        if (!facts.joints.empty()) {
            print_info_line(
                2, "joints: " + each_as_text(facts.joints, " ", [](const SplineJoint& joint) {
                       return word_for(joint.continuity);
                   }));
        }
    }
}

int run_info(const Arguments& arguments) {
    const Scene scene = load_argument(arguments);
    if (arguments.has("--json")) {
        print_info_json(scene);
        return 0;
    }
    if (!scene.title.empty()) {
        print_info_line(0, scene.title);
    }
    print_node_lines(scene);
    print_clip_lines(scene);
    print_path_lines(scene);
    return 0;
}

}  // namespace

Subcommand info_command() {
    return {.name = "info",
            .help = "List nodes, clips, channels and paths",
            .options = {file_option(), json_option()},
            .run = run_info};
}

}  // namespace keyline
