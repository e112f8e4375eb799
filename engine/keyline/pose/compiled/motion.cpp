#include <keyline/pose/compiled/motion.hpp>

#include <algorithm>
#include <array>
#include <numeric>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/curves/frames.hpp>
#include <keyline/curves/path_spline.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/properties.hpp>

namespace keyline {
namespace {

constexpr std::uint32_t channels_in_run = 128;
constexpr TimeRange no_keyed_range{infinity, -infinity};

TimeRange widened(const TimeRange& a, const TimeRange& b) {
    return {std::min(a.start, b.start), std::max(a.end, b.end)};
}

TimeRange range_of_run(const Clip& clip, std::uint32_t run) {
    TimeRange range = no_keyed_range;
    const std::uint32_t end = std::min((run + 1) * channels_in_run, clip.channels.size());
    for (std::uint32_t i = run * channels_in_run; i < end; ++i) {
        range = widened(range, keyed_range(clip.channels[i]).value_or(no_keyed_range));
    }
    return range;
}

TimeRange range_of_runs(const std::vector<TimeRange>& runs) {
    return std::accumulate(runs.begin(), runs.end(), no_keyed_range, widened);
}

bool move_same_numbers(const ChannelSampler& a, const ChannelSampler& b) {
    for (std::uint32_t i = 0; i < std::max(a.width(), b.width()); ++i) {
        if (a.moves(i) != b.moves(i)) {
            return false;
        }
    }
    return true;
}

bool placed_alike(const Object3D& a, const Object3D& b) {
    return a.parent == b.parent && a.removed == b.removed && a.children == b.children &&
           bool(a.follow) == bool(b.follow) && a.follow->path == b.follow->path &&
           a.follow->look_at == b.follow->look_at;
}

}  // namespace

bool share_numbers(Property a, Property b) {
    const auto usual_form = [](Property property) {
        if (property == Property::camera_fov) {
            return Property::camera_focal_length;
        }
        return property == Property::quaternion ? Property::rotation : property;
    };
    return usual_form(a) == usual_form(b);
}

Motion::Motion(const Scene& scene, std::vector<ClipId> clips, const Motion& earlier)
    : scene_(scene), clips_(std::move(clips)) {
    FollowedPaths& paths = paths_.edit();
    for (const Object3D& node : scene.nodes) {
        if (!node.removed && node.follow && !paths.contains(node.follow->path)) {
            paths[node.follow->path] = earlier.followed_path(scene, node.follow->path);
        }
    }
    for (const ClipId id : clips_) {
        const Clip& clip = scene.clips[id];
        std::vector<TimeRange>& runs = ranges_.edit().emplace_back();
        for (std::uint32_t run = 0; run * channels_in_run < clip.channels.size(); ++run) {
            runs.push_back(range_of_run(clip, run));
        }
    }
    measure_duration();
    bind();
}

Motion::FollowedPath Motion::followed_path(const Scene& scene, NodeId path) const {
    if (path >= scene.nodes.size() || !scene.nodes[path].path) {
        throw Error("a node follows something that is not a path");
    }
    const Shared<PathPart>& part = scene.nodes[path].path;
    if (const auto known = paths_->find(path);
        known != paths_->end() && (known->second.part.revision() == part.revision() ||
                                   known->second.part->curve == part->curve)) {
        return {part, known->second.frames};
    }
    try {
        return {part, std::make_shared<const TransportFrames>(to_spline(part->curve))};
    } catch (const Error& error) {
        throw error.at(fmt::format("the path of \"{}\"", display_name(scene, path)));
    }
}

void Motion::bind() {
    Index& index = index_.edit();
    const std::size_t subjects = std::size_t{scene_.nodes.size()} + scene_.materials.size();
    index.starts.assign(subjects + 1, 0);
    std::vector<Binding> in_play_order;
    for (const ClipId id : clips_) {
        for (const Channel& channel : scene_.clips[id].channels) {
            const std::uint32_t sampler = samplers_.push_back(ChannelSampler(channel));
            const std::size_t subject = subject_index(channel.target);
            if (subject < subjects && !move_same_numbers(samplers_[sampler], {})) {
                in_play_order.push_back({channel.target, sampler});
                ++index.starts[subject];
            }
        }
    }
    // A counting sort: each count becomes the end of its subject's run, which is filled backwards.
    std::partial_sum(index.starts.begin(), index.starts.end(), index.starts.begin());
    index.bindings.resize(in_play_order.size());
    std::ranges::reverse(in_play_order);
    for (const Binding& binding : in_play_order) {
        index.bindings[--index.starts[subject_index(binding.target)]] = binding;
    }
}

void Motion::measure_duration() {
    duration_ = 0;
    for (std::size_t place = 0; place < clips_.size(); ++place) {
        const double last_key = range_of_runs((*ranges_)[place]).end;
        duration_ = std::max(duration_, scene_.clips[clips_[place]].duration.value_or(last_key));
    }
}

std::optional<TimeRange> Motion::keyed_range() const {
    TimeRange range = no_keyed_range;
    for (const std::vector<TimeRange>& runs : *ranges_) {
        range = widened(range, range_of_runs(runs));
    }
    return range.start <= range.end ? std::optional(range) : std::nullopt;
}

std::optional<SceneEdits> Motion::revise(const Scene& scene) {
    bool alike = scene.nodes.size() == scene_.nodes.size() &&
                 scene.materials.size() == scene_.materials.size();
    SceneEdits edits;
    if (alike) {
        scene.nodes.for_each_changed(scene_.nodes, [&](NodeId id) {
            alike = alike && placed_alike(scene.nodes[id], scene_.nodes[id]);
            edits.nodes.push_back(id);
        });
    }
    if (!alike) {
        return std::nullopt;
    }

    Motion next = *this;
    std::uint32_t first = 0;
    for (std::size_t place = 0; place < clips_.size(); ++place) {
        const Clip& clip = scene.clips[clips_[place]];
        if (!next.revise_clip(clip, scene_.clips[clips_[place]], place, first, edits)) {
            return std::nullopt;
        }
        first += clip.channels.size();
    }
    for (const NodeId id : edits.nodes) {
        if (paths_->contains(id)) {
            next.paths_.edit()[id] = followed_path(scene, id);
        }
    }
    next.scene_ = scene;
    next.measure_duration();
    *this = std::move(next);
    return edits;
}

bool Motion::revise_clip(const Clip& clip, const Clip& before, std::size_t place,
                         std::uint32_t first, SceneEdits& edits) {
    bool alike = clip.channels.size() == before.channels.size();
    std::uint32_t rescanned = no_id;
    clip.channels.for_each_changed(before.channels, [&](std::uint32_t i) {
        alike = alike && clip.channels[i].target == before.channels[i].target;
        if (!alike) {
            return;
        }
        const Channel& channel = clip.channels[i];
        ChannelSampler sampler(channel);
        alike = move_same_numbers(sampler, samplers_[first + i]);
        edits.channels.emplace_back(channel.target, channel.packed() != nullptr);
        samplers_.set(first + i, std::move(sampler));
        if (rescanned != i / channels_in_run &&
            keyline::keyed_range(channel) != keyline::keyed_range(before.channels[i])) {
            rescanned = i / channels_in_run;
            ranges_.edit()[place][rescanned] = range_of_run(clip, rescanned);
        }
    });
    return alike;
}

std::size_t Motion::subject_index(const Target& target) const {
    const std::size_t nodes = scene_.nodes.size();
    if (target.material != no_id) {
        return nodes + target.material;
    }
    return target.node < nodes ? target.node : nodes + scene_.materials.size();
}

std::span<const Binding> Motion::bindings(const Target& subject) const {
    const std::size_t at = subject_index(subject);
    const std::vector<std::uint32_t>& starts = index_->starts;
    if (at + 1 >= starts.size()) {
        return {};
    }
    return bindings().subspan(starts[at], starts[at + 1] - starts[at]);
}

const Binding* Motion::last_binding(NodeId node, Property property) const {
    const Binding* last = nullptr;
    for (const Binding& binding : bindings({.node = node})) {
        last = share_numbers(binding.target.property, property) ? &binding : last;
    }
    return last;
}

bool Motion::moves_itself(NodeId node) const {
    return scene_.nodes[node].follow ||
           std::ranges::any_of(bindings({.node = node}), [](const Binding& binding) {
               return group_of(binding.target.property) == PropertyGroup::transform;
           });
}

double Motion::value(const Target& target, std::uint32_t component, double time) const {
    const Property property = target.property;
    const int axis = static_cast<int>(component);
    if (property == Property::quaternion) {
        return xyzw(rotation(target.node, time))[axis];
    }
    const Binding* winner = nullptr;
    for (const Binding& binding : bindings(target)) {
        if (share_numbers(binding.target.property, property) && sampler(binding).moves(component)) {
            winner = &binding;
        }
    }
    if (property == Property::rotation) {
        const Object3D& node = scene_.nodes[target.node];
        const Binding* form = last_binding(target.node, property);
        if (form != nullptr && form->target.property == Property::quaternion) {
            return to_euler(sampler(*form).rotation(time), node.rotation_order, node.euler())[axis];
        }
        return keyed_vector(target.node, property, node.euler(), time)[axis];
    }
    if (winner == nullptr) {
        const bool even = property == Property::follow_progress &&
                          !scene_.nodes[target.node].follow->progress && duration_ > 0;
        return even ? time / duration_ : rest_value(scene_, target, component);
    }
    const double keyed = sampler(*winner).value(component, time);
    if (winner->target.property == property) {
        return keyed;
    }
    Camera zoomed;
    set_property(zoomed, winner->target.property, keyed);
    return get_property(zoomed, property);
}

Vec3 Motion::keyed_vector(NodeId node, Property property, Vec3 rest, double time) const {
    std::array<double, 3> numbers{rest.x, rest.y, rest.z};
    for (const Binding& binding : bindings({.node = node})) {
        if (binding.target.property == property) {
            sampler(binding).sample(time, numbers);
        }
    }
    return {numbers[0], numbers[1], numbers[2]};
}

Vec3 Motion::translation(NodeId node, double time) const {
    return keyed_vector(node, Property::translation, scene_.nodes[node].translation, time);
}

Quat Motion::rotation(NodeId node, double time) const {
    const Binding* form = last_binding(node, Property::rotation);
    if (form != nullptr && form->target.property == Property::quaternion) {
        return sampler(*form).rotation(time);
    }
    const Object3D& object = scene_.nodes[node];
    if (form == nullptr) {
        return object.transform().rotation;
    }
    return from_euler(keyed_vector(node, Property::rotation, object.euler(), time),
                      object.rotation_order);
}

Vec3 Motion::scale(NodeId node, double time) const {
    return keyed_vector(node, Property::scale, scene_.nodes[node].scale, time);
}

Transform Motion::local(NodeId node, double time) const {
    return {translation(node, time), rotation(node, time), scale(node, time)};
}

}  // namespace keyline
