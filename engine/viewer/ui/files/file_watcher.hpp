#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "viewer/edit/recovery.hpp"

namespace keyline {

/// Notices that files were written or replaced, without polling.
class FileWatcher {
public:
    /// `wake` is called from another thread when one may have been.
    explicit FileWatcher(std::function<void()> wake);
    ~FileWatcher();
    FileWatcher(const FileWatcher&) = delete;
    FileWatcher& operator=(const FileWatcher&) = delete;

    /// In place of those before, and taking them as they are now.
    void watch(const std::vector<std::filesystem::path>& files);
    /// A file that differs from when it was last looked at. One that is missing does not count,
    /// since some editors save by deleting first.
    std::optional<std::filesystem::path> take_change();

private:
    void stop();

    std::function<void()> wake_;
    std::vector<std::pair<std::filesystem::path, std::optional<FileStamp>>> files_;
    int events_ = -1;
    int stop_signal_ = -1;
    std::thread thread_;
};

}  // namespace keyline
