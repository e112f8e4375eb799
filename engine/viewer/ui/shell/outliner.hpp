#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <imgui.h>

#include <keyline/scene/scene.hpp>

namespace keyline {

class Workspace;

/// The icon for what a node is.
const char* node_icon(const Object3D& node);

/// The tree of nodes. A frame costs only the rows in view; the list of rows is made again only when
/// the tree, a name, the filter or what is unfolded changes.
class Outliner {
public:
    explicit Outliner(Workspace& workspace);

    void draw();

private:
    struct Row {
        NodeId node = no_id;
        std::uint32_t depth = 0;
    };
    struct Drop {
        NodeId parent = no_id;
        NodeId before = no_id;
    };

    void unfold_to_fit();
    void follow_scene();
    void follow_selection();
    void list_rows();
    void draw_rows();
    void draw_row(std::size_t index, float height);
    void handle_row(std::size_t index, float text_left);
    void select(std::size_t index);
    void offer_drop(NodeId node);
    void draw_rename(NodeId node);

    Workspace& workspace_;
    Scene listed_;
    std::vector<Row> rows_;
    std::vector<bool> unfolded_;
    std::string filter_;
    bool stale_ = true;

    NodeId last_active_ = no_id;
    NodeId reveal_ = no_id;
    NodeId renaming_ = no_id;
    int renaming_since_ = 0;
    bool dragging_ = false;
    bool drag_cancelled_ = false;
    std::optional<Drop> drop_;
};

}  // namespace keyline
