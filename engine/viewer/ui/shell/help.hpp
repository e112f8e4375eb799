#pragma once

#include <string>

namespace keyline {

class Workspace;

/// The Help menu's dialogs: the shortcuts, the log of messages, and what this program is.
class Help {
public:
    explicit Help(Workspace& workspace);

    void draw();

private:
    void draw_shortcuts();
    void draw_messages();
    void draw_about();

    Workspace& workspace_;
    std::string filter_;
    bool shortcuts_ = false;
    bool messages_ = false;
    bool about_ = false;
};

}  // namespace keyline
