#include "viewer/ui/files/saving.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/text.hpp>
#include <keyline/io/gltf/gltf.hpp>
#include <keyline/io/save.hpp>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/prompts.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {
namespace {

namespace fs = std::filesystem;

std::string bulleted(const std::vector<std::string>& items) {
    constexpr std::size_t most = 6;
    std::string text;
    for (std::size_t index = 0; index < std::min(items.size(), most); ++index) {
        text += "\n  •  " + items[index];
    }
    return items.size() > most ? fmt::format("{}\n  and {} more", text, items.size() - most) : text;
}

/// The name without its ending, be that `.glb` or `.scene.json`.
std::string bare_name(const fs::path& file) {
    const fs::path stem = file.stem();
    return (lower_case(stem.extension().string()) == ".scene" ? stem.stem() : stem).string();
}

/// Beside a scene file, and not the name of any file that is there.
fs::path free_model_name(const fs::path& scene_file) {
    for (int number = 1;; ++number) {
        fs::path name = scene_file.parent_path() /
                        fmt::format("{}-model-{}.glb", bare_name(scene_file), number);
        if (!stamp_of(name)) {
            return name;
        }
    }
}

std::vector<std::string> save_endings(const fs::path& current) {
    std::vector<std::string> endings{".scene.json", ".glb", ".gltf"};
    const auto own = std::ranges::find(endings, lower_case(current.extension().string()));
    if (own != endings.end()) {
        std::rotate(endings.begin(), own, own + 1);
    }
    return endings;
}

}  // namespace

Saving::Saving(Workspace& workspace, FileFacts& facts, Written written)
    : workspace_(workspace), facts_(facts), written_(std::move(written)) {
    const auto idle = [this] { return !busy(); };
    workspace.commands.add({.name = "Save",
                            .menu = "File",
                            .group = 30,
                            .icon = icon::save,
                            .help = "In a glTF, all that was not edited stays exactly as it was",
                            .shortcut = "Ctrl+S",
                            .run = [this] { save(); },
                            .enabled = idle});
    workspace.commands.add({.name = "Save as",
                            .menu = "File",
                            .label = "Save as…",
                            .group = 30,
                            .shortcut = "Ctrl+Shift+S",
                            .run = [this] { choose({}, save_endings(workspace_.file)); },
                            .enabled = idle});
    workspace.commands.add({.name = "Export glTF",
                            .menu = "File",
                            .label = "Export glTF…",
                            .group = 45,
                            .icon = icon::export_file,
                            .help = "Write a self-contained .glb or .gltf for other programs",
                            .shortcut = "Ctrl+E",
                            .run = [this] { choose({.exporting = true}, {".glb", ".gltf"}); },
                            .enabled = idle});
    workspace.commands.add(
        {.name = "Export glTF for Blender",
         .menu = "File",
         .label = "Export glTF for Blender…",
         .group = 45,
         .help = "The same with linear keys only, as Blender drops the tangents of cubic ones",
         .run = [this] { choose({.exporting = true, .linear_keys = true}, {".glb", ".gltf"}); },
         .enabled = idle});
}

bool Saving::source_replaced() const {
    const auto& source = workspace_.scene().source;
    return source && (!facts_.source_stamp || stamp_of(source->file) != facts_.source_stamp);
}

bool Saving::needs_source_copy() const {
    return source_replaced() &&
           (!facts_.source_copy || stamp_of(facts_.source_copy->file) != facts_.source_copy_stamp);
}

void Saving::save(const Then& then) {
    if (facts_.demo || !format_for(workspace_.file)) {
        choose({.then = then}, save_endings(workspace_.file));
    } else {
        check_comments({.file = workspace_.file, .then = then});
    }
}

void Saving::choose(const Request& request, std::vector<std::string> endings) {
    const fs::path& current = workspace_.file;
    std::string name = current.empty() ? "untitled" : bare_name(current);
    if (request.exporting && workspace_.scene().source) {
        name += "-edited";
    }
    const fs::path start = (facts_.demo ? fs::path() : current.parent_path()) / (name + endings[0]);
    workspace_.prompts().choose_file({.title = request.exporting ? "Export glTF" : "Save as",
                                      .saving = true,
                                      .endings = std::move(endings),
                                      .start = start,
                                      .chosen = [this, request](const fs::path& file) {
                                          Request named = request;
                                          named.file = file;
                                          check_comments(named);
                                      }});
}

void Saving::check_comments(const Request& request) {
    if (!facts_.has_comments || request.file != workspace_.file) {
        check_losses(request);
        return;
    }
    workspace_.prompts().ask(
        {.title = "Drop the comments?",
         .text = fmt::format("{} has comments, and saving over it removes them.",
                             request.file.filename().string()),
         .answers = {{"Save anyway", [this, request] { check_losses(request); }},
                     {"Save as…", [this, request] { choose(request, save_endings(request.file)); }},
                     {"Cancel"}}});
}

void Saving::check_losses(const Request& request) {
    if (format_for(request.file) == FileFormat::scene) {
        needs_source_copy() ? check_outside_files(request) : write(request);
        return;
    }
    const std::vector<std::string> losses = lost_in_gltf(workspace_.scene());
    if (request.exporting || losses.empty() || losses == facts_.accepted_losses) {
        check_outside_files(request);
        return;
    }
    const auto accept = [this, request, losses] {
        facts_.accepted_losses = losses;
        check_outside_files(request);
    };
    workspace_.prompts().ask(
        {.title = "glTF cannot keep everything editable",
         .text = fmt::format("A glTF keeps the motion, as keys, but not:{}\n\nA scene file keeps "
                             "it all{}.",
                             bulleted(losses),
                             workspace_.scene().source ? ", and refers to the model" : ""),
         .answers = {{"Save a scene file…", [this, request] { choose(request, {".scene.json"}); }},
                     {"Save the glTF", accept},
                     {"Cancel"}}});
}

void Saving::check_outside_files(Request request) {
    const std::vector<fs::path> files = outside_files(workspace_.scene());
    if (files.empty()) {
        write(request);
        return;
    }
    request.pack_outside_files = true;
    workspace_.prompts().ask(
        {.title = "Pack files from other folders?",
         .text = fmt::format("These lie outside the model's folder and are not pictures. Whoever "
                             "gets the result could read them:{}",
                             bulleted({files.begin(), files.end()})),
         .answers = {{"Pack them", [this, request] { write(request); }}, {"Cancel"}}});
}

void Saving::write(const Request& request) {
    const std::string name = request.file.filename().string();
    const auto finish = [this, request, name, revision = workspace_.document.revision()] {
        if (!request.exporting) {
            workspace_.document.mark_saved(revision);
            workspace_.file = request.file;
            facts_.demo = false;
            facts_.has_comments = false;
        }
        workspace_.settings.add_recent(request.file);
        workspace_.notify((request.exporting ? "Exported " : "Saved ") + name);
        written_(request.file);
        workspace_.later(request.then);
    };
    Scene scene = workspace_.scene();
    const bool refers_to_copy = format_for(request.file) == FileFormat::scene && source_replaced();
    const bool copying = refers_to_copy && needs_source_copy();
    if (refers_to_copy && !copying) {
        scene.source = facts_.source_copy;
    }
    job_ = workspace_.jobs.start("Writing " + name, [this, request, finish, copying,
                                                     scene](const Progress& progress) {
        const Scene whole =
            copying ? with_source_copied(scene, free_model_name(request.file)) : scene;
        const Warnings warnings = keyline::save(whole, request.file,
                                                {.pack_outside_files = request.pack_outside_files,
                                                 .linear_keys = request.linear_keys,
                                                 .progress = progress});
        return [this, finish, warnings, copy = copying ? whole.source : nullptr] {
            if (copy) {
                facts_.source_copy = copy;
                facts_.source_copy_stamp = stamp_of(copy->file);
                workspace_.notify(fmt::format(
                    "The model has changed since it was opened, so the scene refers to {}",
                    copy->file.filename().string()));
            }
            workspace_.warn(warnings);
            finish();
        };
    });
}

}  // namespace keyline
