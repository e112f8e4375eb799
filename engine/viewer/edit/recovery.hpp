// Copies of unsaved work, which outlive a crash.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>

#include <keyline/scene/scene.hpp>

namespace keyline {

/// Tells one content of a file from another without reading it.
struct FileStamp {
    std::filesystem::file_time_type written;
    std::uintmax_t size = 0;

    bool operator==(const FileStamp&) const = default;
};

/// Nothing if there is no such file.
std::optional<FileStamp> stamp_of(const std::filesystem::path& file);

/// A scene file holds an opened glTF as a reference and the differences from it, which mean nothing
/// once that glTF has been written over. This writes the glTF as it was opened to `copy`, a `.glb`,
/// and returns the scene with that as its source.
Scene with_source_copied(Scene scene, const std::filesystem::path& copy);

/// One running viewer's folder of unsaved work. The folder is locked while this object lives, and
/// the system lifts the lock however the process ends: so one that can be locked was abandoned.
/// Use it from one thread at a time.
class Recovery {
public:
    /// Makes nothing under `root` until there is work to keep. With no `root`, `keep` throws.
    explicit Recovery(std::filesystem::path root);
    /// Leaves any work on the disk.
    ~Recovery();
    Recovery(const Recovery&) = delete;
    Recovery& operator=(const Recovery&) = delete;

    /// Takes over the latest work that a viewer left behind under `root`; null if there is none.
    static std::unique_ptr<Recovery> abandoned(const std::filesystem::path& root);

    /// `file` is what the work is to be saved as, and may be empty. `source_replaced` says that the
    /// glTF which was opened is no longer what its file holds. Throws an Error if it cannot write.
    void keep(const Scene& scene, const std::filesystem::path& file, bool source_replaced = false);
    void discard();

    /// Throws an Error if the work cannot be read, as when its model has gone.
    [[nodiscard]] Scene restore() const;
    [[nodiscard]] std::filesystem::path file() const;
    [[nodiscard]] std::filesystem::file_time_type kept_at() const;

private:
    [[nodiscard]] bool lock();
    [[nodiscard]] std::filesystem::path work_file() const;

    std::filesystem::path root_;
    std::filesystem::path folder_;
    int lock_ = -1;
    std::shared_ptr<const Model> source_copy_;
};

}  // namespace keyline
