#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <thread>

#include "viewer/edit/recovery.hpp"

namespace keyline {

/// The buffers and images that a glTF keeps in files of their own.
std::set<std::filesystem::path> part_files_of(const Model& model);
/// Those of an opened glTF, and a scene's models with theirs.
std::set<std::filesystem::path> referenced_files(const Scene& scene);

/// Notices that files were written or replaced, without polling.
class FileWatcher {
public:
    /// `wake` is called from another thread when one may have been.
    explicit FileWatcher(std::function<void()> wake);
    ~FileWatcher();
    FileWatcher(const FileWatcher&) = delete;
    FileWatcher& operator=(const FileWatcher&) = delete;

    /// In place of those before. One that is new to the list is taken as it is now.
    void watch(const std::set<std::filesystem::path>& files);
    /// For a file that this program has just written.
    void take_as_it_is(const std::filesystem::path& file);
    /// A file that differs from when it was last looked at. One that is missing does not count,
    /// since some editors save by deleting first.
    std::optional<std::filesystem::path> take_change();

private:
    void stop();

    std::function<void()> wake_;
    std::map<std::filesystem::path, std::optional<FileStamp>> files_;
    int events_ = -1;
    int stop_signal_ = -1;
    std::thread thread_;
};

}  // namespace keyline
