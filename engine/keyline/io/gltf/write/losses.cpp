// What to tell the user before a scene is written as a glTF.
#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include <fmt/core.h>

#include <keyline/anim/compiled_curve.hpp>
#include <keyline/io/gltf/gltf.hpp>
#include <keyline/io/gltf/source.hpp>
#include <keyline/io/images.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

/// What a glTF cannot say of the curve; empty if it can say all.
std::string_view loss_in_curve(const Curve& curve, Property property, double end) {
    if (curve.muted) {
        return "muted keys";
    }
    if (property == Property::rotation) {
        return "Euler angles";
    }
    if (property == Property::path_reveal) {
        return "reveal";
    }
    if (property == Property::camera_focal_length) {
        return "focal length keys";
    }
    if (curve.before != Extrapolation::hold || curve.after != Extrapolation::hold) {
        return "motion beyond the keys";
    }
    if (curve.basis == Basis::bspline) {
        return "B-spline keys";
    }
    if (curve.keys.front().time < 0 || curve.keys.back().time > end) {
        return "keys outside the clip";
    }
    return std::ranges::all_of(CompiledCurve(curve).segments(), &CurveSegment::hermite)
               ? ""
               : "free handles";
}

}  // namespace

std::vector<std::string> lost_in_gltf(const Scene& scene) {
    std::vector<std::string> losses;
    for (const NodeId id : tree_order(scene)) {
        const Object3D& node = scene.nodes[id];
        for (const auto& [has, what] : {std::pair<bool, std::string_view>{node.path, "the path"},
                                        {static_cast<bool>(node.surface), "the surface"},
                                        {static_cast<bool>(node.text), "the text"},
                                        {static_cast<bool>(node.follow), "the path following of"},
                                        {node.model != nullptr, "the link to the model"}}) {
            if (has) {
                losses.push_back(fmt::format("{} \"{}\"", what, display_name(scene, id)));
            }
        }
    }
    std::map<std::string_view, std::set<std::string>> subjects;
    for (const Clip& clip : scene.clips) {
        const double end = duration_of(clip);
        for (const Channel& channel : clip.channels) {
            if (channel.packed() != nullptr ||
                group_of(channel.target.property) == PropertyGroup::follow) {
                continue;
            }
            for (const Curve& curve : *channel.curves()) {
                const std::string_view what =
                    curve.keys.empty() ? "" : loss_in_curve(curve, channel.target.property, end);
                if (!what.empty()) {
                    subjects[what].insert(display_name(scene, channel.target));
                }
            }
        }
    }
    for (const auto& [what, names] : subjects) {
        losses.push_back(
            fmt::format("the {} of \"{}\"{}", what, *names.begin(),
                        names.size() > 1 ? fmt::format(" and {} more", names.size() - 1) : ""));
    }
    if (*scene.stage != Stage()) {
        losses.emplace_back("the stage");
    }
    if (scene.fps != Scene().fps) {
        losses.emplace_back("the frame rate");
    }
    return losses;
}

std::vector<std::filesystem::path> outside_files(const Scene& scene) {
    std::set<std::filesystem::path> files;
    const auto add_files_of = [&](const Model& model) {
        for (const auto* resources : {&model.gltf->buffers, &model.gltf->images}) {
            for (const GltfResource& resource : *resources) {
                if (resource.outside && image_type(resource.bytes.span()).empty()) {
                    files.insert(resource.file);
                }
            }
        }
    };
    if (scene.source) {
        add_files_of(*scene.source);
    }
    for (const Object3D& node : scene.nodes) {
        if (node.model && !node.removed) {
            add_files_of(*node.model);
        }
    }
    return {files.begin(), files.end()};
}

}  // namespace keyline
