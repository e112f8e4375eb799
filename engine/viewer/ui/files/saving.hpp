#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "viewer/edit/recovery.hpp"
#include "viewer/ui/jobs.hpp"

namespace keyline {

class Workspace;

/// What is known about the open scene's file, besides its name.
struct FileFacts {
    bool demo = false;  ///< it is never written over
    bool has_comments = false;
    std::optional<FileStamp> source_stamp;  ///< of an opened glTF, when it was read
    /// Of that glTF as it was read, for a scene file to refer to once it has been written over.
    std::shared_ptr<const Model> source_copy;
    std::optional<FileStamp> source_copy_stamp;
    std::vector<std::string> accepted_losses;  ///< what the user has agreed to bake into a glTF
};

/// Save, Save as and Export, with the questions that come before them.
class Saving {
public:
    using Then = std::function<void()>;
    using Written = std::function<void(const std::filesystem::path&)>;

    /// Registers the commands. `written` is called after any file was.
    Saving(Workspace& workspace, FileFacts& facts, Written written);

    /// `then` runs once the scene is safely on the disk, and not if that is cancelled or fails.
    void save(const Then& then = {});
    [[nodiscard]] bool busy() const { return job_.running(); }
    /// Whether the glTF that was opened is no longer what its file holds.
    [[nodiscard]] bool source_replaced() const;

private:
    struct Request {
        std::filesystem::path file;
        bool exporting = false;  ///< the scene keeps its own file, and stays unsaved
        bool pack_outside_files = false;
        bool linear_keys = false;
        Then then;
    };

    [[nodiscard]] bool needs_source_copy() const;
    void choose(const Request& request, std::vector<std::string> endings);
    void check_comments(const Request& request);
    void check_losses(const Request& request);
    void check_outside_files(Request request);
    void write(const Request& request);

    Workspace& workspace_;
    FileFacts& facts_;
    Written written_;
    Job job_;
};

}  // namespace keyline
