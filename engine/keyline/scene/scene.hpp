#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <keyline/anim/clip.hpp>
#include <keyline/base/shared.hpp>
#include <keyline/scene/material.hpp>
#include <keyline/scene/mesh.hpp>
#include <keyline/scene/object3d.hpp>

namespace keyline {

/// Where the viewer's free camera starts.
struct StartView {
    Vec3 eye{6, 4, 8};
    Vec3 target{0};

    bool operator==(const StartView&) const = default;
};

/// The surroundings that a scene is shown in. Colours are linear; unset ones are the studio's.
struct Stage {
    std::optional<Vec3> sky;  ///< overhead
    std::optional<Vec3> horizon;
    std::optional<Vec3> ground;
    bool floor = true;   ///< the ground plane, with its grid and shadows
    double ambient = 1;  ///< scales the light that the surroundings give
    double fog = 0;      ///< the distance at which things are half lost in the horizon; 0 for none
    std::optional<StartView> view;  ///< unset: one that frames the scene
    NodeId camera = no_id;          ///< the viewer starts by looking through this
    Extras extras;

    bool operator==(const Stage&) const = default;
};

/// Everything that a file describes. A copy is cheap and shares all that neither side then edits.
struct Scene {
    std::string title;
    std::string description;
    double fps = 24;
    Shared<Stage> stage;

    /// The scene is what `roots` reach. `nodes` also holds removed nodes and those of a glTF's
    /// other scenes, so go through `tree_order`. In an opened glTF a node's id is its index there.
    SharedList<Object3D> nodes;
    Shared<std::vector<NodeId>> roots;
    SharedList<Clip> clips;

    /// Brought by glTF files.
    SharedList<Mesh> meshes;
    SharedList<Material> materials;
    SharedList<Image> images;
    SharedList<Skin> skins;

    std::shared_ptr<const Model> source;  ///< the glTF that was opened, if this is one
    Extras extras;

    bool operator==(const Scene&) const = default;
};

/// A glTF's own JSON and bytes, which only the glTF reader and writer look into.
struct GltfSource;

/// A glTF file as it was read. Saving compares with `original` to learn what was edited.
struct Model {
    std::filesystem::path file;  ///< absolute
    Scene original;              ///< its `source` is empty
    std::shared_ptr<const GltfSource> gltf;
    std::vector<std::string> scene_names;  ///< one for each scene of the file
    std::vector<std::vector<NodeId>> scene_roots;
};

}  // namespace keyline
