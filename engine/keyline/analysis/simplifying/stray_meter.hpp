// Measures how far the nodes and vertices of a clip stray once its keys have been changed.
#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include <keyline/base/error.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/geometry.hpp>

namespace keyline {

struct Strays {
    double worst = 0;
    /// For each node, the furthest that anything it places strays. Exact near the worst and the
    /// tolerance, and possibly too low where it is under half of both.
    std::vector<double> by_node;
};

/// Both scenes are posed at every key and between keys, and more closely wherever the error nears
/// its peak. Every vertex counts, but one bound usually rules out a whole clump of them.
class StrayMeter {
public:
    /// `geometry` must outlive it.
    StrayMeter(const Scene& original, ClipId clip, double tolerance, GeometryCache& geometry);

    /// `changed` differs from the original only in the keys of the clip.
    Strays measure(const Scene& changed, const Progress& progress);

private:
    struct Clump {
        glm::vec3 center{0};
        float radius = 0;
        std::vector<std::uint32_t> vertices;
        std::vector<std::uint16_t> joints;  ///< all that move any of them; {0} if there is no skin
        std::vector<float> morph_reach;     ///< the longest offset in each morph target
    };
    /// A joint's matrix in the changed scene, and how it differs from the original's.
    struct Shift {
        glm::mat4x3 changed{1};
        glm::mat4x3 change{0};
        float stretch = 0;         ///< no vector grows more than this under `changed`
        float change_stretch = 0;  ///< nor under `change`
        NodeId node = no_id;
    };
    struct Morph {
        std::size_t target = 0;
        float weight = 0;
        float change = 0;
    };
    struct Body {
        NodeId node = no_id;
        const Primitive* primitive = nullptr;
        bool skinned = false;
        const std::vector<Clump>* clumps = nullptr;
    };

    static std::vector<Clump> make_clumps(const Primitive& primitive, bool skinned);
    void choose_times(const Clip& clip, double duration);

    double measure_at(double time);
    void measure_body(const Body& body, const Pose& before, const Pose& after);
    void add_shift(const glm::mat4& before, const glm::mat4& after, NodeId node);
    void measure_clumps(const Body& body);
    void measure_vertex(const Body& body, std::uint32_t vertex);
    void blame(NodeId node, double distance);

    ClipId clip_;
    double tolerance_;
    Evaluator before_;
    Evaluator after_;
    std::vector<NodeId> order_;
    std::vector<Body> bodies_;
    std::unordered_map<const Primitive*, std::vector<Clump>> rigid_clumps_;
    std::unordered_map<const Primitive*, std::vector<Clump>> skinned_clumps_;
    std::vector<double> times_;
    std::vector<double> passed_over_;  ///< key times that are too many to visit on every pass

    Strays strays_;
    double peak_ = 0;  ///< at the time in hand
    std::vector<Shift> shifts_;
    std::vector<Morph> morphs_;
    std::vector<glm::mat4> joints_before_;
    std::vector<glm::mat4> joints_after_;
};

}  // namespace keyline
