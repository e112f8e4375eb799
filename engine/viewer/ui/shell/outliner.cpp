#include "viewer/ui/shell/outliner.hpp"

#include <algorithm>
#include <utility>

#include <keyline/base/text.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/edit/node_edits.hpp"
#include "viewer/ui/icons.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {
namespace {

/// A scene that has just been opened is unfolded level by level while it has no more rows.
constexpr std::size_t first_rows = 18;

void draw_outliner_menu(Workspace& workspace) {
    if (!ImGui::BeginPopup("node menu")) {
        return;
    }
    if (begin_submenu("Add")) {
        command_menu_items(workspace, "Add");
        ImGui::EndMenu();
    }
    ImGui::Separator();
    for (const char* name :
         {"Rename node", "Duplicate nodes", "Move nodes to the top level", "Delete nodes"}) {
        command_item(workspace, name);
    }
    ImGui::EndPopup();
}

}  // namespace

const char* node_icon(const Object3D& node) {
    return node.camera                        ? icon::camera
           : node.light                       ? icon::light
           : node.model                       ? icon::model
           : node.path                        ? icon::path
           : node.surface                     ? icon::surface
           : node.text                        ? icon::text
           : node.shape || node.mesh != no_id ? icon::cube
                                              : icon::node;
}

Outliner::Outliner(Workspace& workspace) : workspace_(workspace) {
    workspace.on_open([this](Opening how) {
        renaming_ = no_id;
        stale_ = true;
        if (how == Opening::fresh) {
            filter_.clear();
            unfold_to_fit();
        }
    });
    workspace.commands.add(
        {.name = "Rename node",
         .menu = "Edit",
         .group = 20,
         .icon = icon::pencil,
         .shortcut = "F2",
         .run =
             [this] {
                 renaming_ = workspace_.selection().active();
                 renaming_since_ = 0;
                 last_active_ = no_id;
                 filter_.clear();
             },
         .enabled = [this] { return workspace_.selection().active() != no_id; }});
    for (const auto& [input, effect] :
         {std::pair{"Ctrl+click, Shift+click", "Select one more node, or a run of them"},
          {"Double-click", "Rename"},
          {"Drag", "Onto a node to make that its parent, or between two to reorder"}}) {
        workspace.commands.add_hint({Panel::outliner, input, effect});
    }
}

void Outliner::unfold_to_fit() {
    const Scene& scene = workspace_.scene();
    unfolded_.assign(scene.nodes.size(), false);
    std::vector<NodeId> level = *scene.roots;
    for (std::size_t rows = level.size(); !level.empty();) {
        std::vector<NodeId> below;
        for (const NodeId id : level) {
            below.insert(below.end(), scene.nodes[id].children.begin(),
                         scene.nodes[id].children.end());
        }
        rows += below.size();
        if (rows > first_rows && level.size() > 1) {
            return;
        }
        for (const NodeId id : level) {
            unfolded_[id] = true;
        }
        level = rows > first_rows ? std::vector<NodeId>() : std::move(below);
    }
}

void Outliner::follow_scene() {
    const Scene& scene = workspace_.scene();
    stale_ |= scene.roots.revision() != listed_.roots.revision() ||
              scene.nodes.size() != listed_.nodes.size();
    if (!stale_) {
        scene.nodes.for_each_changed(listed_.nodes, [&](NodeId id) {
            stale_ |= scene.nodes[id].children != listed_.nodes[id].children ||
                      scene.nodes[id].name != listed_.nodes[id].name;
        });
    }
    listed_ = scene;
    unfolded_.resize(scene.nodes.size());
}

void Outliner::follow_selection() {
    const NodeId active = workspace_.selection().active();
    if (std::exchange(last_active_, active) == active || active == no_id) {
        return;
    }
    for (NodeId id = listed_.nodes[active].parent; id != no_id; id = listed_.nodes[id].parent) {
        unfolded_[id] = true;
    }
    reveal_ = active;
    stale_ = true;
}

void Outliner::list_rows() {
    rows_.clear();
    const std::string wanted = lower_case(filter_);
    std::vector<Row> waiting;
    const auto queue = [&](const std::vector<NodeId>& nodes, std::uint32_t depth) {
        std::for_each(nodes.rbegin(), nodes.rend(),
                      [&](NodeId id) { waiting.push_back({id, depth}); });
    };
    for (queue(*listed_.roots, 0); !waiting.empty();) {
        const Row row = waiting.back();
        waiting.pop_back();
        // A filter gives a flat list of all that match.
        if (wanted.empty() ||
            lower_case(display_name(listed_, row.node)).find(wanted) != std::string::npos) {
            rows_.push_back(row);
        }
        if (!wanted.empty() || unfolded_[row.node]) {
            queue(listed_.nodes[row.node].children, wanted.empty() ? row.depth + 1 : 0);
        }
    }
}

void Outliner::select(std::size_t index) {
    Selection& selection = workspace_.selection();
    const NodeId node = rows_[index].node;
    const auto anchor = std::ranges::find(rows_, selection.active(), &Row::node);
    if (ImGui::GetIO().KeyCtrl) {
        selection.toggle(node);
    } else if (ImGui::GetIO().KeyShift && anchor != rows_.end()) {
        // From the clicked row to the active one, which so stays active.
        const auto last = static_cast<std::size_t>(anchor - rows_.begin());
        selection.nodes.assign(1, node);
        while (index != last) {
            index = index < last ? index + 1 : index - 1;
            selection.nodes.push_back(rows_[index].node);
        }
    } else {
        selection.select(node);
    }
    last_active_ = selection.active();
}

void Outliner::offer_drop(NodeId node) {
    const ImVec2 min = ImGui::GetItemRectMin();
    const ImVec2 max = ImGui::GetItemRectMax();
    const float fraction = (ImGui::GetMousePos().y - min.y) / (max.y - min.y);
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    if (fraction < 0.3F && filter_.empty()) {
        drop_ = {listed_.nodes[node].parent, node};
        canvas.AddLine(min, {max.x, min.y}, theme::accent, px(2));
    } else if (!workspace_.selection().has(node)) {
        drop_ = {node, no_id};
        canvas.AddRect(min, max, theme::accent, px(3), 0, px(1.5F));
    }
}

void Outliner::handle_row(std::size_t index, float text_left) {
    const NodeId node = rows_[index].node;
    const ImGuiIO& io = ImGui::GetIO();
    const bool selected = workspace_.selection().has(node);
    const bool modified = io.KeyCtrl || io.KeyShift;
    const bool on_arrow = io.MouseClickedPos[0].x < text_left && filter_.empty() &&
                          !listed_.nodes[node].children.empty();
    if (ImGui::IsItemClicked() && on_arrow) {
        unfolded_[node] = !unfolded_[node];
        stale_ = true;
    } else if (ImGui::IsItemClicked() && ImGui::IsMouseDoubleClicked(0) && !modified) {
        workspace_.run("Rename node");
    } else if (ImGui::IsItemClicked(ImGuiMouseButton_Right) ? !selected
               : ImGui::IsItemClicked() ? !selected || modified
                                        // A press on one of several may start to drag them all, so
                                        // it waits for the release.
                                        : ImGui::IsItemDeactivated() && ImGui::IsItemHovered() &&
                                              !on_arrow && !dragging_ && !modified) {
        select(index);
    }
    dragging_ |= ImGui::IsItemActive() && ImGui::IsMouseDragging(0) && !on_arrow;
    if (dragging_ && !drag_cancelled_ &&
        ImGui::IsMouseHoveringRect(ImGui::GetItemRectMin(), ImGui::GetItemRectMax())) {
        offer_drop(node);
    }
}

void Outliner::draw_rename(NodeId node) {
    const bool starting = renaming_since_ == 0;
    renaming_since_ = starting ? ImGui::GetFrameCount() : renaming_since_;
    std::string name = listed_.nodes[node].name;
    ImGui::SetNextItemWidth(-px(4));
    if (text_field("new name", name, starting)) {
        workspace_.edit("Rename node",
                        [&](Scene& scene, Selection&) { scene.nodes.edit(node).name = name; });
    }
    if (!ImGui::IsItemActive() && ImGui::GetFrameCount() - renaming_since_ > 2) {
        renaming_ = no_id;
    }
}

void Outliner::draw_row(std::size_t index, float height) {
    const auto [id, depth] = rows_[index];
    const Object3D& node = listed_.nodes[id];
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const float width = std::max(ImGui::GetContentRegionAvail().x, 1.0F);
    const float indent = px(3) + std::min(static_cast<float>(depth) * px(11), width - px(110));
    const ImVec2 start =
        corner + ImVec2(std::max(indent, 0.0F), (height - ImGui::GetFontSize()) / 2);
    const Selection& selection = workspace_.selection();
    const bool active = selection.active() == id;

    if (!node.children.empty() && filter_.empty()) {
        paint_text(start, unfolded_[id] ? icon::caret_down : icon::caret_right, theme::dim);
    }
    paint_text(start + px(16, 0), node_icon(node), active ? theme::selected : theme::faint);
    ImGui::PushID(static_cast<int>(id));
    if (renaming_ == id) {
        ImGui::SetCursorScreenPos({start.x + px(33), corner.y});
        draw_rename(id);
    } else {
        ImGui::InvisibleButton("row", {width, height});
        if (selection.has(id) || (ImGui::IsItemHovered() && !dragging_)) {
            ImGui::GetWindowDrawList()->AddRectFilled(
                corner, corner + ImVec2(width, height),
                selection.has(id) ? theme::selected_row : theme::faint_line);
        }
        const std::string name = display_name(listed_, id);
        const float room = corner.x + width - start.x - px(40);
        paint_text(start + px(37, 0), name, active ? theme::bright : theme::text, room);
        if (text_width(name) > room) {
            tooltip(name);
        }
        landmark("row " + name);
        landmark("fold " + name, start + px(8, 8));
        handle_row(index, start.x + px(16));
    }
    ImGui::PopID();
}

void Outliner::draw_rows() {
    const float height = ImGui::GetFrameHeight();
    if (const NodeId wanted = std::exchange(reveal_, no_id); wanted != no_id) {
        const auto row = std::ranges::find(rows_, wanted, &Row::node);
        const float top = static_cast<float>(row - rows_.begin()) * height;
        if (row != rows_.end() && (top < ImGui::GetScrollY() ||
                                   top + height > ImGui::GetScrollY() + ImGui::GetWindowHeight())) {
            // The list has its new height only on the next frame, and the scroll is applied then.
            ImGui::SetScrollY(top - ImGui::GetWindowHeight() / 2);
            workspace_.request_frame();
        }
    }
    drop_.reset();
    drag_cancelled_ |= dragging_ && workspace_.keyboard.pressed("Escape");
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {0, 0});
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(rows_.size()), height);
    while (clipper.Step()) {
        for (int index = clipper.DisplayStart; index < clipper.DisplayEnd; ++index) {
            draw_row(static_cast<std::size_t>(index), height);
        }
    }
    ImGui::PopStyleVar();

    const bool hovered = ImGui::IsWindowHovered(ImGuiHoveredFlags_AllowWhenBlockedByActiveItem);
    const bool below_rows = hovered && ImGui::GetMousePos().y >= ImGui::GetCursorScreenPos().y &&
                            !ImGui::IsAnyItemHovered();
    if (below_rows && ImGui::IsMouseClicked(0)) {
        workspace_.selection().select(no_id);
    }
    if (dragging_ && !drag_cancelled_) {
        drop_ = below_rows ? Drop() : drop_;
        ImGui::SetMouseCursor(ImGuiMouseCursor_Hand);
    }
    if (hovered && ImGui::IsMouseReleased(ImGuiMouseButton_Right)) {
        ImGui::OpenPopup("node menu");
    }
    if (ImGui::IsMouseDown(0)) {
        return;
    }
    if (drop_) {
        const Pose pose = workspace_.pose();
        workspace_.edit("Move nodes", [&](Scene& scene, Selection& selection) {
            reparent_selected(scene, selection, pose, drop_->parent, drop_->before);
        });
        last_active_ = no_id;  // so that it is unfolded to
    }
    dragging_ = false;
    drag_cancelled_ = false;
}

void Outliner::draw() {
    ImGui::SetCursorPos(px(6, 6));
    ImGui::SetNextItemWidth(-ImGui::GetFrameHeight() - px(12));
    if (filter_field("outliner filter", filter_)) {
        stale_ = true;
        last_active_ = no_id;
    }
    ImGui::SameLine(0, px(4));
    if (icon_button(icon::plus, "Add a node")) {
        ImGui::OpenPopup("add menu");
    }
    if (ImGui::BeginPopup("add menu")) {
        command_menu_items(workspace_, "Add");
        ImGui::EndPopup();
    }

    follow_scene();
    follow_selection();
    if (std::exchange(stale_, false)) {
        list_rows();
    }
    probe_value("outliner rows", std::to_string(rows_.size()));
    ImGui::BeginChild("rows");
    if (rows_.empty()) {
        empty_hint(icon::tree, filter_.empty()
                                   ? "The scene is empty. Press + to add to it, or drop "
                                     "a glTF file on the window."
                                   : "No node has that in its name.");
    }
    draw_rows();
    draw_outliner_menu(workspace_);
    ImGui::EndChild();
}

}  // namespace keyline
