#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include <keyline/pose/pose.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

/// A scene and the clips that play together, compiled for speed: time in, Pose out. Where clips
/// share a number of a property, the later one wins. A pose depends on the scene, the clips and the
/// time alone. Use an evaluator from one thread at a time; a background job makes its own.
class Evaluator {
public:
    /// Of an empty scene.
    Evaluator();
    /// Throws as `update` does.
    Evaluator(const Scene& scene, const std::vector<ClipId>& clips);
    Evaluator(Evaluator&& other) noexcept;
    Evaluator& operator=(Evaluator&& other) noexcept;
    ~Evaluator();

    /// Takes a copy of the scene and recompiles what differs from the last one, which costs next
    /// to nothing if nothing does. Clip ids that the scene lacks are passed over. Throws an Error,
    /// and keeps the last scene, if a node depends on itself or a followed path cannot be built.
    void update(const Scene& scene, const std::vector<ClipId>& clips);

    /// Poses every node at a time in seconds, which is never wrapped. The result is always the
    /// same object, rewritten by the next call: copy it to keep it. Allocates only after an update.
    const Pose& evaluate(double time);
    /// That object, as the last `evaluate` left it.
    [[nodiscard]] const Pose& pose() const;

    [[nodiscard]] const Scene& scene() const;
    [[nodiscard]] std::span<const ClipId> clips() const;
    /// That of the longest clip playing; 0 if there is none.
    [[nodiscard]] double duration() const;
    /// From the first key of the clips playing to the last; nothing if they have none.
    [[nodiscard]] std::optional<TimeRange> keyed_range() const;

    /// One node or number at any time, in double precision, leaving the pose alone. For trails,
    /// fitting and derivatives. `world_at` costs as much as the nodes that place this one.
    [[nodiscard]] Mat4 world_at(NodeId node, double time) const;
    [[nodiscard]] Transform local_at(NodeId node, double time) const;
    [[nodiscard]] double value_at(const Target& target, std::uint32_t component, double time) const;

    /// The most threads that a pose may use; 0, the default, for as many as the machine has. A
    /// scene too small to gain from more uses one. The pose is the same either way.
    void set_threads(unsigned threads);
    /// How many the last pose used.
    [[nodiscard]] unsigned threads_used() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// The vector instructions that poses use on this machine, such as `AVX2`.
const char* pose_instruction_set();

}  // namespace keyline
