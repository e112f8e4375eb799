#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <keyline/io/load.hpp>

#include "viewer/ui/files/demos.hpp"
#include "viewer/ui/files/file_watcher.hpp"
#include "viewer/ui/files/saving.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {

/// The life of the open file: new, open, import, reload, recover and quit. None of them drops
/// unsaved work without asking, and one that fails leaves the open scene as it was.
class FileFlows {
public:
    /// Registers the File and Demos menus. `wake` brings a frame, from any thread.
    FileFlows(Workspace& workspace, std::filesystem::path demo_folder, std::function<void()> wake);

    /// Asks about unsaved work, reads the file in the background, and plays it.
    void open(const std::filesystem::path& file);
    /// Shows what was read from `file`, and plays it.
    void show(const Loaded& loaded, const std::filesystem::path& file);
    /// As a job that opening another file cancels.
    void start_loading(const std::filesystem::path& file, JobWork work);
    /// Offers any work that a crash left behind.
    void offer_recovery();
    void ask_to_quit();

    /// Once a frame: keeps the copy of unsaved work fresh, and looks for changes on the disk.
    void update();
    /// When the user has quit, and all jobs have stopped.
    void finish();

    [[nodiscard]] bool quitting() const { return quitting_; }
    [[nodiscard]] bool loading() const { return load_.running(); }
    /// What to call the open scene.
    [[nodiscard]] std::string name() const;

private:
    void add_commands();
    [[nodiscard]] std::vector<Command> listed_commands();
    void after_unsaved_work(const std::function<void()>& action);
    void replace(const Loaded& loaded, const std::filesystem::path& file, Opening how);
    void reload();
    void import(const std::filesystem::path& file);
    void recover(const std::shared_ptr<Recovery>& left);
    void watch_files();
    void keep_unsaved_work();

    Workspace& workspace_;
    std::filesystem::path demo_folder_;
    std::optional<std::vector<Demo>> demos_;
    FileFacts facts_;
    Saving saving_;
    FileWatcher watcher_;
    Job load_;
    bool quitting_ = false;

    std::shared_ptr<Recovery> recovery_;
    Job keeping_;
    Revision kept_revision_ = 0;
    double kept_at_ = -infinity;
    bool recovery_outdated_ = false;  ///< it holds work that has since been saved or dropped
};

}  // namespace keyline
