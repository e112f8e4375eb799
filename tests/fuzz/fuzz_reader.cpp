// The libFuzzer target: bytes in, through the scene or glTF reader, to poses and their vertices.
// The readers are told apart by content, so the seeds decide which one is fuzzed.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <keyline/io/load.hpp>
#include <keyline/pose/bounds.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/geometry.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

void pose_everything(const Scene& scene) {
    GeometryCache geometry;
    Evaluator evaluator;
    for (ClipId clip = 0; clip < std::clamp(scene.clips.size(), 1U, 3U); ++clip) {
        evaluator.update(scene, {clip});
        for (const double share : {-0.5, 0.37, 2.5}) {
            const Pose& pose = evaluator.evaluate(share * evaluator.duration());
            for (const NodeId node : tree_order(scene)) {
                static_cast<void>(pose.local(node));
            }
        }
    }
    exact_bounds(evaluator.evaluate(0), geometry);
}

}  // namespace
}  // namespace keyline

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace keyline;
    try {
        pose_everything(load(Bytes(std::vector(data, data + size)), "input").scene);
    } catch (const Error&) {
        return 0;  // a refusal is a right answer
    }
    return 0;
}
