#pragma once

#include <vector>

#include <keyline/scene/scene.hpp>

namespace keyline {

/// The nodes that the viewport draws guides for, in tree order, so that no frame has to look at
/// the rest.
class SceneIndex {
public:
    /// Costs what the edits since the last call touched, unless they added, removed or moved a
    /// node in the tree, or changed its kind.
    void update(const Scene& scene);

    std::vector<NodeId> cameras;
    std::vector<NodeId> lights;
    std::vector<NodeId> paths;
    std::vector<NodeId> texts;
    std::vector<NodeId> followers;
    std::vector<NodeId> skinned;
    std::vector<NodeId> empties;  ///< those of a scene file that hold nothing and have no children

private:
    SharedList<Object3D> nodes_;
    Revision roots_ = 0;
};

}  // namespace keyline
