#include "viewer/edit/recovery.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdlib>
#include <string>
#include <system_error>
#include <utility>

#include <keyline/io/files.hpp>
#include <keyline/io/save.hpp>
#include <keyline/scene/model.hpp>

namespace keyline {
namespace {

namespace fs = std::filesystem;

/// The work has one of two names, which say whether it was an opened glTF.
constexpr const char* kept_scene = "scene.scene.json";
constexpr const char* kept_gltf = "gltf.scene.json";
constexpr const char* kept_name = "name";

}  // namespace

std::optional<FileStamp> stamp_of(const fs::path& file) {
    std::error_code missing;
    const FileStamp stamp{fs::last_write_time(file, missing), fs::file_size(file, missing)};
    return missing ? std::nullopt : std::optional(stamp);
}

Scene with_source_copied(Scene scene, const fs::path& copy) {
    Scene untouched = scene.source->original;
    untouched.source = scene.source;
    save(untouched, copy, {.pack_outside_files = true});
    auto moved = std::make_shared<Model>(*scene.source);
    moved->file = copy;
    scene.source = std::move(moved);
    return scene;
}

Recovery::Recovery(fs::path root) : root_(std::move(root)) {}

Recovery::~Recovery() {
    if (lock_ >= 0) {
        close(lock_);
    }
}

bool Recovery::lock() {
    lock_ = open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return lock_ >= 0 && flock(lock_, LOCK_EX | LOCK_NB) == 0;
}

fs::path Recovery::work_file() const {
    return folder_ / (stamp_of(folder_ / kept_gltf) ? kept_gltf : kept_scene);
}

std::unique_ptr<Recovery> Recovery::abandoned(const fs::path& root) {
    std::unique_ptr<Recovery> latest;
    std::error_code none;
    for (const fs::directory_entry& entry : fs::directory_iterator(root, none)) {
        auto found = std::make_unique<Recovery>(root);
        found->folder_ = entry.path();
        if (stamp_of(found->work_file()) && found->lock() &&
            (!latest || found->kept_at() > latest->kept_at())) {
            latest = std::move(found);
        }
    }
    return latest;
}

void Recovery::keep(const Scene& scene, const fs::path& file, bool source_replaced) {
    if (folder_.empty()) {
        if (root_.empty()) {
            throw Error("neither HOME nor XDG_STATE_HOME names a folder to keep it in");
        }
        std::error_code reported_below;
        fs::create_directories(root_, reported_below);
        std::string name = (root_ / "work-XXXXXX").string();
        if (mkdtemp(name.data()) == nullptr) {
            throw Error({.file = root_.string(), .cause = "cannot make a folder for unsaved work"});
        }
        folder_ = name;
        (void)lock();  // a file system with no locks still keeps the work
    }
    if (this->file() != file) {
        write_file(folder_ / kept_name, file.native());
    }
    Scene kept = scene;
    if (kept.source && source_replaced) {
        if (!source_copy_) {
            source_copy_ = with_source_copied(kept, folder_ / "source.glb").source;
        }
        kept.source = source_copy_;
    }
    write_file(folder_ / (kept.source ? kept_gltf : kept_scene),
               scene_file_text(refer_to_source(kept), folder_));
}

void Recovery::discard() {
    if (!folder_.empty()) {
        std::error_code left_behind;
        fs::remove_all(std::exchange(folder_, {}), left_behind);
        close(std::exchange(lock_, -1));
        source_copy_.reset();
    }
}

Scene Recovery::restore() const {
    const fs::path work = work_file();
    Scene scene = load(work).scene;
    return work.filename() == kept_gltf ? open_held_model(scene) : scene;
}

fs::path Recovery::file() const {
    const fs::path name = folder_ / kept_name;
    return stamp_of(name) ? fs::path(as_text(read_file(name).span())) : fs::path();
}

fs::file_time_type Recovery::kept_at() const {
    return stamp_of(work_file()).value_or(FileStamp()).written;
}

}  // namespace keyline
