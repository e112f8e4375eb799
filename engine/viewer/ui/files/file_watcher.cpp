#include "viewer/ui/files/file_watcher.hpp"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstddef>
#include <string>
#include <system_error>
#include <utility>

#include <keyline/io/gltf/source.hpp>

namespace keyline {
namespace {

void await_file_events(int events, int stop_signal, const std::set<std::string>& names,
                       const std::function<void()>& wake) {
    std::array<pollfd, 2> sources{{{events, POLLIN, 0}, {stop_signal, POLLIN, 0}}};
    alignas(inotify_event) std::array<char, 4096> buffer{};
    while ((poll(sources.data(), 2, -1) >= 0 || errno == EINTR) && sources[1].revents == 0) {
        const ssize_t size = read(events, buffer.data(), buffer.size());
        for (ssize_t at = 0; at < size;) {
            const auto& event = *reinterpret_cast<const inotify_event*>(buffer.data() + at);
            if (event.len > 0 && names.contains(event.name)) {
                wake();
            }
            at += static_cast<ssize_t>(sizeof event + event.len);
        }
    }
}

}  // namespace

std::set<std::filesystem::path> part_files_of(const Model& model) {
    std::set<std::filesystem::path> files;
    for (const std::vector<GltfResource>* list : {&model.gltf->buffers, &model.gltf->images}) {
        for (const GltfResource& resource : *list) {
            files.insert(resource.file);
        }
    }
    files.erase(std::filesystem::path());
    return files;
}

std::set<std::filesystem::path> referenced_files(const Scene& scene) {
    std::set<std::filesystem::path> files =
        scene.source ? part_files_of(*scene.source) : std::set<std::filesystem::path>();
    for (const Object3D& node : scene.nodes) {
        if (node.model && !node.removed) {
            files.insert(node.model->file);
            files.merge(part_files_of(*node.model));
        }
    }
    return files;
}

FileWatcher::FileWatcher(std::function<void()> wake) : wake_(std::move(wake)) {}

FileWatcher::~FileWatcher() {
    stop();
}

void FileWatcher::stop() {
    if (thread_.joinable()) {
        eventfd_write(stop_signal_, 1);
        thread_.join();
    }
    for (int* descriptor : {&events_, &stop_signal_}) {
        if (*descriptor >= 0) {
            close(std::exchange(*descriptor, -1));
        }
    }
}

void FileWatcher::watch(const std::set<std::filesystem::path>& files) {
    stop();
    std::erase_if(files_, [&](const auto& entry) { return !files.contains(entry.first); });
    events_ = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    stop_signal_ = eventfd(0, EFD_CLOEXEC);
    std::set<std::string> names;
    for (const std::filesystem::path& file : files) {
        // The folder is watched, since a file that is renamed over this one is another file.
        std::error_code missing;
        const std::filesystem::path real = std::filesystem::weakly_canonical(file, missing);
        inotify_add_watch(events_, real.parent_path().c_str(), IN_CLOSE_WRITE | IN_MOVED_TO);
        names.insert(real.filename().string());
        files_.try_emplace(file, stamp_of(file));
    }
    // Failing that, a change is still noticed on the next frame that is drawn.
    if (events_ >= 0 && stop_signal_ >= 0) {
        thread_ = std::thread(await_file_events, events_, stop_signal_, std::move(names), wake_);
    }
}

void FileWatcher::take_as_it_is(const std::filesystem::path& file) {
    for (auto& [watched, known] : files_) {
        if (std::error_code missing; std::filesystem::equivalent(watched, file, missing)) {
            known = stamp_of(watched);
        }
    }
}

std::optional<std::filesystem::path> FileWatcher::take_change() {
    std::optional<std::filesystem::path> changed;
    for (auto& [file, known] : files_) {
        if (const std::optional<FileStamp> now = stamp_of(file); now && now != known) {
            known = now;
            changed = file;
        }
    }
    return changed;
}

}  // namespace keyline
