#include <string>
#include <vector>

#include <keyline/base/text.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/ui/inspector/pages.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {
namespace {

Vec3 shown_vector(Workspace& workspace, const Target& target) {
    const Keying keying = workspace.keying();
    const auto part = [&](std::uint32_t axis) {
        return shown_value(workspace.scene(), keying, target, axis);
    };
    return {part(0), part(1), part(2)};
}

/// Sets those of three numbers that differ from `before`, or all if that is not given.
void set_vector(Workspace& workspace, std::string_view label, const Target& target,
                const Vec3& value, const std::optional<Vec3>& before) {
    const Keying keying = workspace.keying();
    workspace.edit_live("Set " + lower_case(label), [&](Scene& scene, Selection& selection) {
        for (int axis = 0; axis < 3; ++axis) {
            if (!before || value[axis] != (*before)[axis]) {
                set_value(scene, selection, keying, target, static_cast<std::uint32_t>(axis),
                          value[axis]);
            }
        }
    });
}

/// Rows that are scrolled out of view are not looked up: a mesh may have hundreds of weights.
bool skip_hidden_row() {
    const ImVec2 size{1, ImGui::GetFrameHeight()};
    const bool hidden = !ImGui::IsRectVisible(size) && !ImGui::IsAnyItemActive();
    if (hidden) {
        ImGui::Dummy(size);
    }
    return hidden;
}

}  // namespace

void number_property(Workspace& workspace, std::string_view label, const Target& target,
                     const NumberStyle& style, std::string_view tip,
                     std::optional<std::uint32_t> component) {
    if (skip_hidden_row()) {
        return;
    }
    const Keying keying = workspace.keying();
    const std::uint32_t index = component.value_or(0);
    // With no keys and no rest value, a follower's progress still runs.
    double value = target.property == Property::follow_progress
                       ? workspace.pose().follow_progress(target.node)
                       : shown_value(workspace.scene(), keying, target, index);
    field_label(label, tip);
    if (number_field(property_name(target.property, index).c_str(), value, style)) {
        workspace.edit_live("Set " + lower_case(label), [&](Scene& scene, Selection& selection) {
            set_value(scene, selection, keying, target, index, value);
        });
    }
    ImGui::SameLine();
    key_button(workspace, target, component);
}

void vector_property(Workspace& workspace, std::string_view label, const Target& target,
                     const NumberStyle& style, std::string_view tip) {
    const Vec3 before = shown_vector(workspace, target);
    Vec3 value = before;
    field_label(label, tip);
    if (vector_field(std::string(word_for(target.property)).c_str(), value, style)) {
        set_vector(workspace, label, target, value, before);
    }
    ImGui::SameLine();
    key_button(workspace, target);
}

void color_property(Workspace& workspace, std::string_view label, const Target& target) {
    Vec3 color = shown_vector(workspace, target);
    field_label(label);
    if (color_field(std::string(word_for(target.property)).c_str(), color)) {
        set_vector(workspace, label, target, color, std::nullopt);
    }
    ImGui::SameLine();
    key_button(workspace, target);
}

bool node_field(const Scene& scene, const char* id, NodeId& node, const char* none,
                const std::function<bool(NodeId)>& suits) {
    const auto name = [&](NodeId item) {
        return item != no_id ? display_name(scene, item) : std::string(none != nullptr ? none : "");
    };
    if (!begin_choice(id, name(node))) {
        return false;
    }
    std::vector<NodeId> choices = tree_order(scene);
    std::erase_if(choices, std::not_fn(suits));
    if (none != nullptr) {
        choices.insert(choices.begin(), no_id);
    }
    const NodeId before = node;
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(choices.size()));
    while (clipper.Step()) {
        for (int row = clipper.DisplayStart; row < clipper.DisplayEnd; ++row) {
            const NodeId choice = choices[static_cast<std::size_t>(row)];
            ImGui::PushID(row);
            node = literal_selectable(name(choice), choice == before) ? choice : node;
            ImGui::PopID();
        }
    }
    ImGui::EndCombo();
    return node != before;
}

}  // namespace keyline
