#include <set>
#include <string>
#include <utility>

#include <fmt/core.h>

#include <keyline/scene/names.hpp>
#include <keyline/scene/properties.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/edit/follow_edits.hpp"
#include "viewer/edit/node_edits.hpp"
#include "viewer/ui/icons.hpp"
#include "viewer/ui/inspector/pages.hpp"
#include "viewer/ui/prompts.hpp"
#include "viewer/ui/shell/outliner.hpp"
#include "viewer/ui/viewport/path_inspector.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {
namespace {

constexpr NumberStyle unit_fraction{.step = 0.005, .min = 0, .max = 1};

std::string replaced_all(std::string text, std::string_view from, std::string_view to) {
    for (std::size_t at = text.find(from); at != std::string::npos;
         at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
    return text;
}

/// The sections for one node, on one frame.
class NodePage {
public:
    NodePage(Workspace& workspace, NodeId id)
        : workspace_(workspace),
          scene_(workspace.scene()),
          id_(id),
          node_(scene_.nodes[id]),
          length_step_(
              placement_in_view(workspace.viewpoint.free.eye, workspace.viewpoint.pivot).size /
              100) {}

    void draw() {
        draw_name();
        const auto part = [&](bool present, const char* title, void (NodePage::*rows)()) {
            if (present && section(title)) {
                ImGui::PushID(title);
                (this->*rows)();
                ImGui::PopID();
            }
        };
        part(true, "Transform", &NodePage::draw_transform);
        part(static_cast<bool>(node_.follow), "Follow", &NodePage::draw_follow);
        part(static_cast<bool>(node_.camera), "Camera", &NodePage::draw_camera);
        part(static_cast<bool>(node_.light), "Light", &NodePage::draw_light);
        part(static_cast<bool>(node_.text), "Text", &NodePage::draw_text);
        draw_path_inspector(workspace_, id_);
        part(node_.shape || node_.mesh != no_id || node_.model, "Mesh", &NodePage::draw_mesh);
        part(!node_.weights.empty(), "Morph weights", &NodePage::draw_weights);
        draw_materials();
        draw_additions();
    }

private:
    [[nodiscard]] Target own(Property property) const { return {id_, property}; }

    void change(const char* label, const std::function<void(Object3D&)>& write) {
        workspace_.edit_live(label,
                             [&](Scene& scene, Selection&) { write(scene.nodes.edit(id_)); });
    }

    void draw_name() {
        ImGui::AlignTextToFramePadding();
        literal_text(node_icon(node_), theme::selected);
        ImGui::SameLine(0, px(6));
        ImGui::SetNextItemWidth(-1);
        if (std::string name = node_.name; text_field("name", name)) {
            change("Rename node", [&](Object3D& node) { node.name = name; });
        }
        tooltip("The node's name");
        if (const std::size_t count = workspace_.selection().nodes.size(); count > 1) {
            wrapped_text(fmt::format("The last of {} selected.", count), theme::dim);
        }
    }

    void draw_transform() {
        vector_property(workspace_, "Position", own(Property::translation), {.step = length_step_},
                        node_.follow ? "Its offset from the path" : "In its parent's space");
        vector_property(workspace_, "Rotation", own(Property::rotation),
                        {.step = 0.5, .decimals = 1, .unit = "°"}, "Euler angles");
        vector_property(workspace_, "Scale", own(Property::scale), {});
        if (!node_.quaternion) {
            field_label("Order", "The axis named first turns first");
            if (EulerOrder order = node_.rotation_order; word_field("rotation order", order)) {
                change("Set rotation order", [&](Object3D& node) { node.rotation_order = order; });
            }
        }
    }

    void draw_follow() {
        Follow follow = *node_.follow;
        field_label("Path");
        bool changed = node_field(scene_, "follow path", follow.path, nullptr, [&](NodeId other) {
            return other != id_ && scene_.nodes[other].path;
        });
        field_label("Look at", "What its -Z points at");
        changed |= node_field(scene_, "look at", follow.look_at, "Along the path",
                              [&](NodeId other) { return other != id_; });
        field_label("Speed", "Constant: by length. Parametric: by the curve's own parameter");
        changed |= word_field("follow speed", follow.speed);
        field_label("Up", "Level keeps the horizon level. Transport twists as little as it can");
        changed |= word_field("follow up", follow.up);
        field_label("Bank", "Degrees of lean into a turn for each m/s² sideways");
        changed |= number_field("follow bank", follow.bank, {.step = 0.05, .decimals = 2});
        if (changed) {
            change("Change following", [&](Object3D& node) { node.follow = follow; });
        }
        number_property(workspace_, "Progress", own(Property::follow_progress), {.step = 0.002},
                        "From 0 to 1 along the path. Until it is set or keyed, it runs evenly over "
                        "the clip");
        if (node_.follow->progress) {
            field_label("");
            if (text_button("Run evenly", "Forget the progress that was set")) {
                change("Run evenly", [](Object3D& node) { node.follow.edit().progress.reset(); });
            }
        }
        number_property(workspace_, "Roll", own(Property::follow_roll),
                        {.step = 0.5, .decimals = 1, .unit = "°"});
        field_label("");
        if (text_button("Stop following", "The keys of its progress and roll go too")) {
            workspace_.edit("Stop following", [&](Scene& scene, Selection& selection) {
                stop_following(scene, selection, id_);
            });
        }
    }

    void draw_camera() {
        field_label("Projection");
        if (Projection kind = node_.camera->projection; word_field("projection", kind)) {
            change("Set projection", [&](Object3D& node) { node.camera.edit().projection = kind; });
        }
        const NumberStyle length{.step = length_step_, .min = 0, .zero = "Auto"};
        if (node_.camera->projection == Projection::perspective) {
            number_property(workspace_, "Focal length", own(Property::camera_focal_length),
                            {.step = 0.25, .min = 1, .max = 5000, .decimals = 1, .unit = " mm"},
                            "On a frame 24 mm high");
            number_property(workspace_, "Aspect", own(Property::camera_aspect),
                            {.min = 0, .zero = "Auto"},
                            "Width over height; 0 for the picture's own");
        } else {
            const NumberStyle extent{.step = length_step_, .min = 1e-6};
            number_property(workspace_, "Half width", own(Property::camera_xmag), extent);
            number_property(workspace_, "Half height", own(Property::camera_ymag), extent);
        }
        number_property(workspace_, "Near", own(Property::camera_near), length,
                        "Nothing nearer is drawn; 0 to suit the scene");
        number_property(workspace_, "Far", own(Property::camera_far), length,
                        "Nothing further is drawn; 0 to suit the scene");
        field_label("");
        NodeId& through = workspace_.viewpoint.camera;
        if (text_button("Look through", "Show this camera's picture in the viewport",
                        through == id_)) {
            through = through == id_ ? no_id : id_;
        }
    }

    void draw_light() {
        LightType type = node_.light->type;
        field_label("Type");
        if (word_field("light type", type)) {
            change("Set light type", [&](Object3D& node) { node.light.edit().type = type; });
        }
        color_property(workspace_, "Colour", own(Property::light_color));
        const bool sun = type == LightType::directional;
        number_property(workspace_, "Intensity", own(Property::light_intensity),
                        {.step = sun ? 0.02 : 0.2, .min = 0, .unit = sun ? " lux" : " cd"});
        if (!sun) {
            number_property(workspace_, "Range", own(Property::light_range),
                            {.step = 5 * length_step_, .min = 0, .zero = "Endless"},
                            "0 for no end");
        }
        if (type == LightType::spot) {
            const NumberStyle angle{.step = 0.25, .min = 0, .max = 90, .decimals = 1, .unit = "°"};
            number_property(workspace_, "Inner angle", own(Property::light_inner_angle), angle);
            number_property(workspace_, "Outer angle", own(Property::light_outer_angle), angle);
        }
    }

    void choose_font() {
        const auto apply = [&workspace = workspace_, id = id_](const std::filesystem::path& font) {
            workspace.edit("Set font", [&](Scene& scene, Selection&) {
                Text text = *scene.nodes[id].text;
                text.font = font;
                set_text(scene, id, std::move(text));
            });
        };
        const std::filesystem::path& font = node_.text->font;
        field_label("Font");
        if (!begin_choice("font", font.empty() ? "Built in" : font.filename().string())) {
            return;
        }
        if (literal_selectable("Built in", font.empty())) {
            apply({});
        }
        if (literal_selectable("From a file…", false)) {
            workspace_.prompts().choose_file({.title = "Choose a font",
                                              .endings = {".ttf", ".otf", ".ttc"},
                                              .start = font.empty() ? "/usr/share/fonts" : font,
                                              .chosen = apply});
        }
        ImGui::EndCombo();
    }

    void draw_text() {
        std::string line = replaced_all(node_.text->string, "\n", "\\n");
        double size = node_.text->size;
        TextAlign align = node_.text->align;
        field_label("Text", "\\n starts a new line");
        const bool retyped = text_field("text", line);
        choose_font();
        field_label("Size");
        bool changed = number_field("text size", size, {.step = length_step_, .min = 1e-6});
        field_label("Align");
        changed |= word_field("text align", align);
        if (changed || retyped) {
            workspace_.edit_live("Change text", [&](Scene& scene, Selection&) {
                Text text = *node_.text;
                text.string = retyped ? replaced_all(line, "\\n", "\n") : text.string;
                text.size = size;
                text.align = align;
                set_text(scene, id_, std::move(text));
            });
        }
        field_label("Thickness", "The diameter of the tube along the outlines");
        if (double thickness = node_.text->stroke.thickness;
            number_field("text thickness", thickness, {.step = length_step_ / 10, .min = 0})) {
            change("Set thickness",
                   [&](Object3D& node) { node.text.edit().stroke.thickness = thickness; });
        }
        number_property(workspace_, "Reveal", own(Property::path_reveal), unit_fraction,
                        "The fraction that is drawn. Key it to make the text write itself");
        field_label("");
        command_button(workspace_, "Convert text to paths", "Convert to paths");
    }

    void draw_mesh() {
        if (node_.shape) {
            field_label("Shape");
            if (Shape shape = *node_.shape; word_field("shape", shape)) {
                change("Set shape", [&](Object3D& node) { node.shape = shape; });
            }
        }
        if (node_.model) {
            wrapped_text(node_.model->file.string(), theme::dim);
        }
        if (node_.mesh != no_id) {
            std::size_t vertices = 0;
            for (const Primitive& primitive : scene_.meshes[node_.mesh].primitives) {
                vertices += primitive.positions.size();
            }
            std::string facts = counted(vertices, "point");
            if (node_.skin != no_id) {
                facts += ", " + counted(scene_.skins[node_.skin].joints.size(), "joint");
            }
            if (node_.instances) {
                facts += ", " + counted(node_.instances->size(), "instance");
            }
            wrapped_text(facts, theme::dim);
        }
    }

    void draw_weights() {
        const std::vector<std::string>& names = scene_.meshes[node_.mesh].morph_names;
        for (std::uint32_t index = 0; index < node_.weights.size(); ++index) {
            number_property(workspace_,
                            index < names.size() ? names[index] : fmt::format("Target {}", index),
                            own(Property::weights), {.step = 0.005}, {}, index);
        }
    }

    void draw_material(NodeId node, MaterialId material) {
        const auto of = [&](Property property) { return Target{node, property, material}; };
        color_property(workspace_, "Colour", of(Property::material_color));
        if (material == no_id || scene_.materials[material].alpha_mode != AlphaMode::opaque) {
            number_property(workspace_, "Opacity", of(Property::material_color), unit_fraction, {},
                            3);
        }
        number_property(workspace_, "Metallic", of(Property::material_metallic), unit_fraction);
        number_property(workspace_, "Roughness", of(Property::material_roughness), unit_fraction);
        color_property(workspace_, "Glow", of(Property::material_emissive));
        number_property(workspace_, "Strength", of(Property::material_emissive_strength),
                        {.step = 0.02, .min = 0}, "Multiplies the glow");
    }

    void draw_materials() {
        if (width_of(scene_, own(Property::material_color)) > 0 && section("Material")) {
            draw_material(id_, no_id);
            field_label("");
            if (bool unlit = node_.material->unlit;
                check_field("Unlit", unlit, "Plain colour, with no shading and no shadow")) {
                change("Set unlit", [&](Object3D& node) { node.material.edit().unlit = unlit; });
            }
        }
        if (node_.mesh == no_id) {
            return;
        }
        std::set<MaterialId> shared;
        for (const Primitive& primitive : scene_.meshes[node_.mesh].primitives) {
            shared.insert(primitive.material);
        }
        shared.erase(no_id);
        for (const MaterialId material : shared) {
            ImGui::PushID(static_cast<int>(material));
            if (section("Material")) {
                wrapped_text(display_name(scene_, Target{.material = material}), theme::dim);
                tooltip("A change shows on every mesh that has this material");
                draw_material(no_id, material);
            }
            ImGui::PopID();
        }
    }

    void draw_follow_choices() {
        bool any = false;
        for (const NodeId path : tree_order(scene_)) {
            if (path != id_ && scene_.nodes[path].path) {
                any = true;
                ImGui::PushID(static_cast<int>(path));
                if (literal_selectable(display_name(scene_, path), false)) {
                    workspace_.edit("Follow a path", [&](Scene& scene, Selection&) {
                        follow_path(scene, workspace_.keying(), id_, path);
                    });
                }
                ImGui::PopID();
            }
        }
        if (!any) {
            literal_text("There is no path yet. The Add menu makes one.", theme::dim);
        }
    }

    void draw_additions() {
        if (node_.follow) {
            return;
        }
        ImGui::Dummy(px(0, 4));
        if (text_button("Follow a path…", "Move this node along one of the scene's paths")) {
            ImGui::OpenPopup("paths");
        }
        if (ImGui::BeginPopup("paths")) {
            draw_follow_choices();
            ImGui::EndPopup();
        }
    }

    Workspace& workspace_;
    const Scene scene_;
    NodeId id_;
    const Object3D& node_;
    double length_step_;  ///< for each pixel dragged, to suit the view
};

}  // namespace

void draw_node_page(Workspace& workspace, NodeId node) {
    NodePage(workspace, node).draw();
}

}  // namespace keyline
