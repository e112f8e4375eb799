#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "viewer/ui/commands.hpp"

namespace keyline {

class Workspace;

/// Finds any command by its name, and runs it on Enter.
class Palette {
public:
    explicit Palette(Workspace& workspace);

    void draw();

private:
    /// Returns whether a row was clicked.
    bool draw_results(bool reveal);

    Workspace& workspace_;
    bool opening_ = false;
    std::string query_;
    std::vector<Command> results_;
    std::size_t chosen_ = 0;
};

}  // namespace keyline
