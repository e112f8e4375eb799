#include "viewer/ui/files/file_flows.hpp"

#include <algorithm>
#include <chrono>
#include <set>
#include <utility>

#include <fmt/core.h>

#include <keyline/io/save.hpp>
#include <keyline/scene/geometry.hpp>

#include "viewer/edit/node_edits.hpp"
#include "viewer/ui/icons.hpp"
#include "viewer/ui/prompts.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

namespace fs = std::filesystem;

/// The most work that a crash can cost, besides the time that writing takes.
constexpr double seconds_between_copies = 2;

fs::path recovery_root() {
    const fs::path folder = state_folder();
    return folder.empty() ? folder : folder / "recovery";
}

std::string time_ago(fs::file_time_type then) {
    const auto age = fs::file_time_type::clock::now() - then;
    const auto minutes = static_cast<std::size_t>(
        std::max<long>(std::chrono::duration_cast<std::chrono::minutes>(age).count(), 0));
    return (minutes == 0        ? "a moment"
            : minutes < 120     ? counted(minutes, "minute")
            : minutes < 48 * 60 ? counted(minutes / 60, "hour")
                                : counted(minutes / 60 / 24, "day")) +
           " ago";
}

/// Those of the selected nodes that are still the same ones in `after`.
std::vector<NodeId> surviving_nodes(std::vector<NodeId> nodes, const Scene& before,
                                    const Scene& after) {
    std::erase_if(nodes, [&](NodeId id) {
        return id >= after.nodes.size() || after.nodes[id].removed ||
               after.nodes[id].name != before.nodes[id].name;
    });
    return nodes;
}

}  // namespace

FileFlows::FileFlows(Workspace& workspace, fs::path demo_folder, std::function<void()> wake)
    : workspace_(workspace),
      demo_folder_(std::move(demo_folder)),
      saving_(workspace, facts_,
              [this](const fs::path& written) {
                  recovery_outdated_ = true;
                  watcher_.take_as_it_is(written);
                  if (const auto& opened = workspace_.scene().source) {
                      for (const fs::path& part : part_files_of(*opened)) {
                          watcher_.take_as_it_is(part);
                      }
                  }
                  watch_files();
              }),
      watcher_(std::move(wake)),
      recovery_(std::make_shared<Recovery>(recovery_root())) {
    add_commands();
    workspace.commands.add_list([this] { return listed_commands(); });
}

void FileFlows::add_commands() {
    Commands& commands = workspace_.commands;
    const auto browse = [this](const char* title, const std::vector<std::string>& endings,
                               void (FileFlows::*action)(const fs::path&)) {
        return [=, this] {
            workspace_.prompts().choose_file(
                {.title = title,
                 .endings = endings,
                 .start = facts_.demo ? fs::path() : workspace_.file.parent_path(),
                 .chosen = [this, action](const fs::path& file) { (this->*action)(file); }});
        };
    };
    commands.add(
        {.name = "New scene",
         .menu = "File",
         .group = 10,
         .icon = icon::new_file,
         .shortcut = "Ctrl+N",
         .run = [this] { after_unsaved_work([this] { replace({}, {}, Opening::fresh); }); }});
    commands.add({.name = "Open",
                  .menu = "File",
                  .label = "Open…",
                  .group = 10,
                  .icon = icon::open,
                  .help = "A scene file, .gltf or .glb. Dropping one on the window opens it too",
                  .shortcut = "Ctrl+O",
                  .run = browse("Open", {".json", ".glb", ".gltf"}, &FileFlows::open)});
    commands.add({.name = "Reload from disk",
                  .menu = "File",
                  .group = 20,
                  .icon = icon::reload,
                  .help = "Read the file again, keeping the time and the view",
                  .run = [this] { after_unsaved_work([this] { reload(); }); },
                  .enabled = [this] { return !workspace_.file.empty(); }});
    commands.add({.name = "Import a model",
                  .menu = "File",
                  .label = "Import a model…",
                  .group = 40,
                  .icon = icon::import_file,
                  .help = "Place a .gltf or .glb in this scene, with its clips",
                  .shortcut = "Ctrl+I",
                  .run = browse("Import a model", {".glb", ".gltf"}, &FileFlows::import)});
    commands.add({.name = "Quit",
                  .menu = "File",
                  .group = 90,
                  .icon = icon::quit,
                  .shortcut = "Ctrl+Q",
                  .run = [this] { ask_to_quit(); }});
}

std::vector<Command> FileFlows::listed_commands() {
    std::vector<Command> commands;
    for (const fs::path& file : workspace_.settings.recent()) {
        commands.push_back({.name = "Open recent: " + file.string(),
                            .menu = "File/Open recent",
                            .label = file.filename().string(),
                            .group = 10,
                            .help = file.string(),
                            .run = [this, file] { open(file); }});
    }
    commands.push_back({.name = "Clear recent files",
                        .menu = "File/Open recent",
                        .label = "Clear this list",
                        .group = commands.empty() ? 10 : 11,
                        .run = [this] { workspace_.settings.clear_recent(); },
                        .enabled = [any = !commands.empty()] { return any; }});
    if (!demos_) {
        demos_ = find_demos(demo_folder_);
    }
    for (const Demo& demo : *demos_) {
        commands.push_back(
            {.name = "Demo: " + demo.title,
             .menu = "Demos",
             .label = demo.title,
             .help = demo.description,
             .run = [this, file = demo.file] { open(file); },
             .checked = [this, file = demo.file] { return workspace_.file == file; }});
    }
    return commands;
}

std::string FileFlows::name() const {
    if (facts_.demo && !workspace_.scene().title.empty()) {
        return workspace_.scene().title;
    }
    return workspace_.file.empty() ? "Untitled" : workspace_.file.filename().string();
}

void FileFlows::after_unsaved_work(const std::function<void()>& action) {
    if (saving_.busy()) {
        workspace_.later([this, action] { after_unsaved_work(action); });
    } else if (!workspace_.document.modified()) {
        action();
    } else {
        workspace_.prompts().ask({.title = "Save your changes?",
                                  .text = name() + " has changes that are not saved.",
                                  .answers = {{"Save", [this, action] { saving_.save(action); }},
                                              {"Don't save", action},
                                              {"Cancel"}}});
    }
}

void FileFlows::start_loading(const fs::path& file, JobWork work) {
    load_.cancel();
    // The window stays in use meanwhile, so there may be new work to ask about at the end.
    load_ = workspace_.jobs.start(
        "Opening " + file.filename().string(),
        [this, work = std::move(work),
         asked_at = workspace_.document.revision()](const Progress& progress) {
            return [this, asked_at, finish = work(progress)] {
                if (workspace_.document.revision() == asked_at && !saving_.busy()) {
                    finish();
                } else {
                    after_unsaved_work(finish);
                }
            };
        });
}

void FileFlows::open(const fs::path& file) {
    after_unsaved_work([this, file] {
        start_loading(file, [this, file](const Progress& progress) {
            return [this, file, loaded = load(file, progress)] { show(loaded, file); };
        });
    });
}

void FileFlows::show(const Loaded& loaded, const fs::path& file) {
    replace(loaded, fs::absolute(file).lexically_normal(), Opening::fresh);
    if (!facts_.demo) {
        workspace_.settings.add_recent(workspace_.file);
    }
    if (workspace_.timeline.duration() > 0) {
        workspace_.timeline.play();
    }
}

void FileFlows::replace(const Loaded& loaded, const fs::path& file, Opening how) {
    load_.cancel();
    const std::vector<NodeId> selected =
        surviving_nodes(workspace_.selection().nodes, workspace_.scene(), loaded.scene);
    workspace_.open(loaded.scene, file, how);
    if (how == Opening::reload) {
        workspace_.selection().nodes = selected;
    }
    workspace_.geometry().clear();
    facts_ = {
        .demo = !file.empty() && file.parent_path() == demo_folder_,
        .has_comments = loaded.had_comments,
        .source_stamp = loaded.scene.source ? stamp_of(loaded.scene.source->file) : std::nullopt};
    recovery_outdated_ = true;
    watch_files();
    if (how == Opening::fresh) {
        (void)watcher_.take_change();
    }
    for (Notice& notice : workspace_.prompts().notices) {
        notice.dismissed = true;
    }
    workspace_.warn(loaded.warnings);
}

void FileFlows::reload() {
    (void)watcher_.take_change();  // this reading covers it, but not one that comes meanwhile
    start_loading(workspace_.file, [this, file = workspace_.file](const Progress& progress) {
        return [this, file, loaded = load(file, progress)] {
            replace(loaded, file, Opening::reload);
            workspace_.notify("Reloaded " + file.filename().string());
        };
    });
}

void FileFlows::import(const fs::path& file) {
    load_.cancel();
    const auto place = [this](const Loaded& loaded) {
        const ClipId first_clip = workspace_.scene().clips.size();
        std::vector<ClipId> playing = workspace_.clips();
        workspace_.edit("Import a model", [&](Scene& scene, Selection& selection) {
            import_model(scene, selection, loaded.scene.source);
        });
        // Ahead of the others, since new keys go into the last.
        playing.insert(playing.begin(), first_clip);
        workspace_.set_clips(playing);
        workspace_.warn(loaded.warnings);
        watch_files();
    };
    load_ = workspace_.jobs.start(
        "Importing " + file.filename().string(), [file, place](const Progress& progress) {
            return [place, loaded = load_gltf(file, progress)] { place(loaded); };
        });
}

void FileFlows::watch_files() {
    std::set<fs::path> files;
    if (!workspace_.file.empty()) {
        files = referenced_files(workspace_.scene());
        files.insert(workspace_.file);
    }
    watcher_.watch(files);
}

void FileFlows::offer_recovery() {
    const std::shared_ptr<Recovery> left = Recovery::abandoned(recovery_root());
    if (!left) {
        return;
    }
    const fs::path file = left->file();
    workspace_.prompts().ask(
        {.title = "Recover unsaved work?",
         .text =
             fmt::format("Keyline stopped before {} was saved. It kept a copy {}.",
                         file.empty() ? "a new scene" : file.string(), time_ago(left->kept_at())),
         .answers = {
             {"Recover", [this, left] { after_unsaved_work([this, left] { recover(left); }); }},
             {"Discard",
              [this, left] {
                  left->discard();
                  offer_recovery();
              }},
             {"Not now"}}});
}

void FileFlows::recover(const std::shared_ptr<Recovery>& left) {
    const fs::path file = left->file();
    start_loading(file, [this, left, file](const Progress& progress) {
        Loaded loaded{.scene = left->restore()};
        if (!loaded.scene.source && format_for(file) == FileFormat::scene) {
            try {
                loaded.had_comments = load(file, progress).had_comments;
            } catch (const Error&) {
                loaded.had_comments = false;  // the file has gone, or is past saving anyway
            }
        }
        return [this, left, file, loaded] {
            replace(loaded, file, Opening::fresh);
            workspace_.document.mark_saved(0);
            if (loaded.scene.source && loaded.scene.source->file != file) {
                facts_.source_stamp.reset();  // it may be a copy that goes with the folder
            }
            if (!keeping_.running()) {
                recovery_->discard();
            }
            recovery_ = left;
            recovery_outdated_ = false;
            kept_revision_ = workspace_.document.revision();
        };
    });
}

void FileFlows::keep_unsaved_work() {
    const Document& document = workspace_.document;
    if (keeping_.running() || document.in_gesture()) {
        return;
    }
    if (std::exchange(recovery_outdated_, false) || !document.modified()) {
        recovery_->discard();
        kept_revision_ = 0;
    }
    if (!document.modified() || document.revision() == kept_revision_) {
        return;
    }
    if (const double wait = kept_at_ + seconds_between_copies - workspace_.now(); wait > 0) {
        workspace_.request_frame(wait);
        return;
    }
    kept_at_ = workspace_.now();
    kept_revision_ = document.revision();
    keeping_ = workspace_.jobs.start(
        "",
        [this, recovery = recovery_, scene = document.scene(), file = workspace_.file,
         replaced = saving_.source_replaced()](const Progress&) -> JobFinish {
            try {
                recovery->keep(scene, file, replaced);
                return {};
            } catch (const Error& error) {
                return [this, error] {
                    workspace_.warn(
                        fmt::format("Unsaved work would not survive a crash: {}", error.what()));
                };
            }
        });
}

void FileFlows::update() {
    keep_unsaved_work();
    Prompts& prompts = workspace_.prompts();
    if (saving_.busy() || loading() || workspace_.document.in_gesture() ||
        !prompts.questions.empty() || prompts.file_request) {
        return;
    }
    const std::optional<fs::path> changed = watcher_.take_change();
    if (changed && !workspace_.document.modified()) {
        reload();
    } else if (changed) {
        prompts.ask({.title = "The file has changed",
                     .text = changed->filename().string() +
                             " was changed by another program. Reloading it drops your unsaved "
                             "changes.",
                     .answers = {{"Reload", [this] { reload(); }}, {"Keep mine"}}});
    }
}

void FileFlows::ask_to_quit() {
    if (workspace_.prompts().questions.empty() || !workspace_.document.modified()) {
        after_unsaved_work([this] { quitting_ = true; });
    }
}

void FileFlows::finish() {
    recovery_->discard();
}

}  // namespace keyline
