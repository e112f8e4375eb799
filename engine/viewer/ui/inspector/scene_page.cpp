#include <optional>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "viewer/edit/node_edits.hpp"
#include "viewer/ui/icons.hpp"
#include "viewer/ui/inspector/pages.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {
namespace {

void draw_gltf_scenes(Workspace& workspace) {
    std::vector<std::string> names = workspace.scene().source->scene_names;
    for (std::size_t index = 0; index < names.size(); ++index) {
        names[index] = names[index].empty() ? fmt::format("Scene {}", index) : names[index];
    }
    const std::vector<std::string_view> choices(names.begin(), names.end());
    std::size_t shown = shown_gltf_scene(workspace.scene());
    field_label("Showing", "Which of the file's scenes is shown, and saved as its default");
    if (choice_field("glTF scene", shown, choices)) {
        workspace.edit("Show another scene", [&](Scene& scene, Selection& selection) {
            show_gltf_scene(scene, selection, shown);
        });
    }
}

void draw_scene_basics(Workspace& workspace) {
    const Scene& shown = workspace.scene();
    if (shown.source && shown.source->scene_names.size() > 1) {
        draw_gltf_scenes(workspace);
    }
    if (!shown.source) {
        field_label("Title");
        if (std::string title = shown.title; text_field("title", title)) {
            workspace.edit_live("Set title",
                                [&](Scene& scene, Selection&) { scene.title = title; });
        }
    }
    field_label("Frame rate", "For stepping, snapping and video. Keys keep their times in seconds");
    if (double fps = shown.fps;
        number_field("fps", fps, {.step = 1, .min = 1, .max = 1000, .unit = " fps"})) {
        workspace.edit_live("Set frame rate", [&](Scene& scene, Selection&) { scene.fps = fps; });
    }
}

/// A colour that may be left to the studio.
bool optional_color_row(const char* label, const char* tip, std::optional<Vec3>& color,
                        const Vec3& first_srgb) {
    field_label(label, tip);
    ImGui::PushID(label);
    bool changed = false;
    if (color) {
        changed = color_field(label, *color);
        ImGui::SameLine(0, 0);
        if (icon_button(icon::close, "Use the studio's")) {
            color.reset();
            changed = true;
        }
    } else if (ImGui::Button("Studio", {ImGui::CalcItemWidth(), 0})) {
        color = srgb_to_linear(first_srgb / 255.0);
        changed = true;
    } else {
        landmark(label);
        tooltip("Click to give it a colour of its own");
    }
    ImGui::PopID();
    return changed;
}

void draw_stage(Workspace& workspace) {
    Stage stage = *workspace.scene().stage;
    bool changed = optional_color_row("Sky", "Overhead", stage.sky, {74, 122, 184});
    changed |= optional_color_row("Horizon", "", stage.horizon, {200, 214, 228});
    changed |=
        optional_color_row("Ground", "A solid floor at y = 0", stage.ground, {122, 128, 134});
    field_label("Ambient", "Scales the light that the surroundings give");
    changed |= number_field("ambient", stage.ambient, {.min = 0, .max = 100, .decimals = 2});
    field_label("Fog", "The distance at which things are half lost; 0 for none");
    changed |=
        number_field("fog", stage.fog, {.step = 0.5, .min = 0, .decimals = 1, .zero = "None"});
    field_label("");
    changed |= check_field("Floor", stage.floor, "The ground plane, with its grid and shadows");

    const Scene& shown = workspace.scene();
    field_label("Opens with", "What the viewport looks through when this file is opened");
    changed |= node_field(shown, "start camera", stage.camera, "The free view",
                          [&](NodeId id) { return static_cast<bool>(shown.nodes[id].camera); });
    field_label("");
    command_button(workspace, "Make this the start view", "Keep this view");
    if (changed) {
        workspace.edit_live("Change the stage",
                            [&](Scene& scene, Selection&) { scene.stage = stage; });
    }
}

}  // namespace

void draw_scene_page(Workspace& workspace) {
    if (const std::string& description = workspace.scene().description; !description.empty()) {
        ImGui::Spacing();
        wrapped_text(description);
    }
    if (section("Scene##section")) {
        draw_scene_basics(workspace);
    }
    if (section("Stage")) {
        draw_stage(workspace);
    }
    if (ImGui::GetContentRegionAvail().y > px(90) && !workspace.scene().roots->empty()) {
        empty_hint(icon::pointer,
                   "Click something in the viewport or the outliner to see and "
                   "animate its properties.");
    }
}

}  // namespace keyline
