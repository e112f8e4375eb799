#include <keyline/analysis/simplifying/stray_meter.hpp>

#include <algorithm>
#include <cmath>

#include <keyline/analysis/common/clumps.hpp>
#include <keyline/analysis/common/key_times.hpp>
#include <keyline/analysis/common/placing.hpp>
#include <keyline/pose/skinning.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

constexpr std::size_t clump_vertices = 24;
/// However few its keys, a clip is looked at this many times.
constexpr double fewest_looks = 200;
/// When each channel has times of its own, visiting them all would take time in proportion to the
/// square of the channels. A pass visits this many for each key of the longest channel.
constexpr std::size_t looks_per_key = 4;
/// Around a time whose error is this near the peak, the gaps are looked into.
constexpr double near_peak = 0.8;
constexpr int parts_of_gap = 4;
constexpr std::ptrdiff_t keys_in_gap = 24;

/// At least the most that a matrix lengthens a vector, and just that for a rotation.
float stretch_of(const glm::mat4x3& m) {
    const float xy = std::abs(glm::dot(m[0], m[1]));
    const float yz = std::abs(glm::dot(m[1], m[2]));
    const float zx = std::abs(glm::dot(m[2], m[0]));
    // Gershgorin's bound on the greatest eigenvalue of the matrix's transpose times itself.
    return std::sqrt(std::max({glm::dot(m[0], m[0]) + xy + zx, glm::dot(m[1], m[1]) + xy + yz,
                               glm::dot(m[2], m[2]) + yz + zx}));
}

glm::vec3 moved_by(const glm::mat4x3& m, const glm::vec3& point) {
    return m[0] * point.x + m[1] * point.y + m[2] * point.z + m[3];
}

}  // namespace

StrayMeter::StrayMeter(const Scene& original, ClipId clip, double tolerance,
                       GeometryCache& geometry)
    : clip_(clip),
      tolerance_(tolerance),
      before_(original, {clip}),
      order_(dependency_order(original)) {
    const Scene& scene = before_.scene();
    for (const NodeId node : order_) {
        for (const Primitive* primitive : primitives_of(scene, node, geometry)) {
            const bool skinned = is_skinned(scene.nodes[node], *primitive);
            const auto [entry, added] =
                (skinned ? skinned_clumps_ : rigid_clumps_).try_emplace(primitive);
            if (added) {
                entry->second = make_clumps(*primitive, skinned);
            }
            bodies_.push_back({node, primitive, skinned, &entry->second});
        }
    }
    choose_times(scene.clips[clip], before_.duration());
}

std::vector<StrayMeter::Clump> StrayMeter::make_clumps(const Primitive& primitive, bool skinned) {
    std::vector<Clump> clumps;
    for (std::vector<std::uint32_t>& vertices : clump_points(primitive.positions, clump_vertices)) {
        Clump clump{.vertices = std::move(vertices)};
        clump.morph_reach.resize(primitive.morph_targets.size());
        Box box;
        for (const std::uint32_t vertex : clump.vertices) {
            box.extend(Vec3(primitive.positions[vertex]));
            for (std::size_t i = std::size_t{vertex} * primitive.influences;
                 skinned && i < std::size_t{vertex + 1} * primitive.influences; ++i) {
                if (primitive.joint_weights[i] != 0 &&
                    std::ranges::count(clump.joints, primitive.joints[i]) == 0) {
                    clump.joints.push_back(primitive.joints[i]);
                }
            }
            for (std::size_t target = 0; target < clump.morph_reach.size(); ++target) {
                const std::vector<glm::vec3>& offsets = primitive.morph_targets[target].positions;
                float& reach = clump.morph_reach[target];
                reach = offsets.empty() ? 0 : std::max(reach, glm::length(offsets[vertex]));
            }
        }
        if (!skinned) {
            clump.joints = {0};
        }
        clump.center = box.center();
        clump.radius = static_cast<float>(glm::length(box.size()) / 2);
        clumps.push_back(std::move(clump));
    }
    return clumps;
}

void StrayMeter::choose_times(const Clip& clip, double duration) {
    std::vector<double> keys{0, duration};
    std::size_t longest = 0;
    std::vector<double> last;
    for (const Channel& channel : clip.channels) {
        std::vector<double> times = keyed_times(channel);
        if (times != last) {
            longest = std::max(longest, times.size());
            keys.insert(keys.end(), times.begin(), times.end());
            last = std::move(times);
        }
    }
    sort_unique(keys);
    const std::size_t stride =
        1 + keys.size() / (looks_per_key * longest + static_cast<std::size_t>(fewest_looks));
    const double widest = (keys.back() - keys.front()) / fewest_looks;
    times_ = {keys.front()};
    for (std::size_t k = 1; k < keys.size(); ++k) {
        if (k % stride != 0 && k + 1 < keys.size()) {
            passed_over_.push_back(keys[k]);
            continue;
        }
        const double start = times_.back();
        const int parts = std::max(2, static_cast<int>(std::ceil((keys[k] - start) / widest)));
        for (int part = 1; part < parts && !same_instant(start, keys[k]); ++part) {
            times_.push_back(std::lerp(start, keys[k], static_cast<double>(part) / parts));
        }
        times_.push_back(keys[k]);
    }
}

Strays StrayMeter::measure(const Scene& changed, const Progress& progress) {
    after_.update(changed, {clip_});
    strays_ = {.by_node = std::vector<double>(changed.nodes.size())};
    const auto count = static_cast<double>(times_.size());
    std::vector<double> peaks;
    for (const double time : times_) {
        report(progress, static_cast<double>(peaks.size()) / count / 2);
        peaks.push_back(measure_at(time));
    }
    // Keys that have failed already need no closer look.
    const bool passed = strays_.worst > 0 && strays_.worst <= tolerance_;
    for (std::size_t i = 1; passed && i < times_.size(); ++i) {
        const double start = times_[i - 1];
        const double end = times_[i];
        if (std::max(peaks[i - 1], peaks[i]) < near_peak * std::min(strays_.worst, tolerance_) ||
            same_instant(start, end)) {
            continue;
        }
        report(progress, (1 + static_cast<double>(i) / count) / 2);
        for (int part = 1; part < parts_of_gap; ++part) {
            measure_at(std::lerp(start, end, static_cast<double>(part) / parts_of_gap));
        }
        const auto first = std::ranges::upper_bound(passed_over_, start);
        const std::ptrdiff_t keys = std::ranges::lower_bound(passed_over_, end) - first;
        for (std::ptrdiff_t k = 0; k < keys; k += 1 + keys / keys_in_gap) {
            measure_at(first[k]);
        }
    }
    for (std::size_t i = order_.size(); i-- > 0;) {
        for (const NodeId placer : placers_of(changed.nodes[order_[i]])) {
            if (placer != no_id) {
                blame(placer, strays_.by_node[order_[i]]);
            }
        }
    }
    return std::move(strays_);
}

double StrayMeter::measure_at(double time) {
    const Pose& before = before_.evaluate(time);
    const Pose& after = after_.evaluate(time);
    peak_ = 0;
    for (const NodeId node : order_) {
        const AffineRows& a = before.world_rows(node);
        const AffineRows& b = after.world_rows(node);
        blame(node, glm::length(Vec3(b[0].w - a[0].w, b[1].w - a[1].w, b[2].w - a[2].w)));
    }
    for (const Body& body : bodies_) {
        measure_body(body, before, after);
    }
    return peak_;
}

void StrayMeter::blame(NodeId node, double distance) {
    strays_.by_node[node] = std::max(strays_.by_node[node], distance);
    strays_.worst = std::max(strays_.worst, distance);
    peak_ = std::max(peak_, distance);
}

void StrayMeter::add_shift(const glm::mat4& before, const glm::mat4& after, NodeId node) {
    const glm::mat4x3 changed(after);
    const glm::mat4x3 change = changed - glm::mat4x3(before);
    shifts_.push_back(
        {changed, change, morphs_.empty() ? 0 : stretch_of(changed), stretch_of(change), node});
}

void StrayMeter::measure_body(const Body& body, const Pose& before, const Pose& after) {
    morphs_.clear();
    const std::vector<MorphTarget>& targets = body.primitive->morph_targets;
    if (!targets.empty()) {
        const std::span<const double> old_weights = before.weights(body.node);
        const std::span<const double> new_weights = after.weights(body.node);
        for (std::size_t i = 0; i < std::min(targets.size(), old_weights.size()); ++i) {
            if ((old_weights[i] != 0 || new_weights[i] != 0) && !targets[i].positions.empty()) {
                morphs_.push_back({i, static_cast<float>(old_weights[i]),
                                   static_cast<float>(new_weights[i] - old_weights[i])});
            }
        }
    }

    const Scene& scene = before.scene();
    const Object3D& node = scene.nodes[body.node];
    shifts_.clear();
    if (body.skinned) {
        joint_matrices(before, node.skin, joints_before_);
        joint_matrices(after, node.skin, joints_after_);
        for (std::size_t joint = 0; joint < joints_before_.size(); ++joint) {
            add_shift(joints_before_[joint], joints_after_[joint],
                      scene.skins[node.skin].joints[joint]);
        }
        measure_clumps(body);
        return;
    }
    const glm::mat4 old_world = before.world_floats(body.node);
    const glm::mat4 new_world = after.world_floats(body.node);
    if (morphs_.empty() && old_world == new_world) {
        return;
    }
    if (!node.instances) {
        add_shift(old_world, new_world, body.node);
        measure_clumps(body);
    }
    for (const glm::mat4& instance : *node.instances) {
        shifts_.clear();
        add_shift(old_world * instance, new_world * instance, body.node);
        measure_clumps(body);
    }
}

void StrayMeter::measure_clumps(const Body& body) {
    for (const Clump& clump : *body.clumps) {
        float radius = clump.radius;
        float morph_change = 0;
        for (const Morph& morph : morphs_) {
            radius += std::abs(morph.weight) * clump.morph_reach[morph.target];
            morph_change += std::abs(morph.change) * clump.morph_reach[morph.target];
        }
        // A skinned vertex strays by a weighted mean of what its joints would each make it stray.
        float bound = 0;
        double known = tolerance_;
        for (const std::uint16_t joint : clump.joints) {
            const Shift& shift = shifts_[joint];
            bound =
                std::max(bound, glm::length(moved_by(shift.change, clump.center)) +
                                    shift.change_stretch * radius + shift.stretch * morph_change);
            known = std::min(known, strays_.by_node[shift.node]);
        }
        if (bound > std::max(0.9 * known, std::min(strays_.worst, tolerance_) / 2)) {
            for (const std::uint32_t vertex : clump.vertices) {
                measure_vertex(body, vertex);
            }
        }
    }
}

void StrayMeter::measure_vertex(const Body& body, std::uint32_t vertex) {
    const Primitive& primitive = *body.primitive;
    glm::vec3 position = primitive.positions[vertex];
    glm::vec3 morph_change(0);
    for (const Morph& morph : morphs_) {
        const glm::vec3& offset = primitive.morph_targets[morph.target].positions[vertex];
        position += morph.weight * offset;
        morph_change += morph.change * offset;
    }
    const auto stray_by = [&](const Shift& shift) {
        const glm::vec3 stray = moved_by(shift.change, position);
        return morphs_.empty() ? stray : stray + glm::mat3(shift.changed) * morph_change;
    };
    if (!body.skinned) {
        blame(body.node, glm::length(stray_by(shifts_.front())));
        return;
    }
    const std::size_t first = std::size_t{vertex} * primitive.influences;
    const std::size_t end = first + primitive.influences;
    glm::vec3 stray(0);
    for (std::size_t i = first; i < end; ++i) {
        if (primitive.joint_weights[i] != 0) {
            stray += primitive.joint_weights[i] * stray_by(shifts_[primitive.joints[i]]);
        }
    }
    const double distance = glm::length(stray);
    for (std::size_t i = first; i < end; ++i) {
        if (primitive.joint_weights[i] != 0) {
            blame(shifts_[primitive.joints[i]].node, distance);
        }
    }
    if (morph_change != glm::vec3(0)) {
        blame(body.node, distance);
    }
}

}  // namespace keyline
