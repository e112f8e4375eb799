#include "viewer/cli/input.hpp"

#include <cstdio>
#include <filesystem>
#include <system_error>

#include <fmt/core.h>

#include <keyline/base/text.hpp>
#include <keyline/io/load.hpp>
#include <keyline/io/save.hpp>
#include <keyline/scene/names.hpp>

namespace keyline {

Option file_option() {
    return {.name = "FILE", .help = "A scene file, .gltf or .glb", .required = true};
}

Option output_option() {
    return {.name = "OUT",
            .help = "Its ending picks the format: .scene.json, .gltf or .glb",
            .required = true};
}

Option clip_option() {
    return {.name = "--clip",
            .value = "CLIP",
            .help = "A clip's name or index (default: the first); repeat it to play several",
            .repeats = true};
}

Option json_option() {
    return {.name = "--json", .help = "Print JSON"};
}

Scene load_argument(const Arguments& arguments, std::string_view name) {
    Loaded loaded = load(arguments.text(name));
    print_warnings(loaded.warnings);
    return std::move(loaded.scene);
}

Scene load_to_rewrite(const Arguments& arguments, std::string_view name, std::string_view output) {
    const std::string file = arguments.text(output);
    if (!format_for(file)) {
        throw UsageError(fmt::format("\"{}\" has to end in .scene.json, .gltf or .glb", file));
    }
    Loaded loaded = load(arguments.text(name));
    print_warnings(loaded.warnings);
    if (loaded.had_comments) {
        std::error_code ignored;
        if (std::filesystem::equivalent(arguments.text(name), file, ignored)) {
            throw Error("writing over this file would drop its comments; give OUT another name");
        }
        print_warnings({{.file = file, .cause = "the comments of the input are not carried over"}});
    }
    return std::move(loaded.scene);
}

std::vector<ClipId> chosen_clips(const Scene& scene, const Arguments& arguments) {
    std::vector<ClipId> clips;
    for (const std::string& name : arguments.all("--clip")) {
        clips.push_back(find_clip(scene, name));
    }
    if (clips.empty() && !scene.clips.empty()) {
        clips.push_back(0);
    }
    return clips;
}

void print_text(std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stdout);
}

void print_notice(std::string_view text) {
    std::fputs(fmt::format("keyline: {}\n", printable(text)).c_str(), stderr);
}

void print_warnings(const Warnings& warnings) {
    for (const Message& warning : warnings) {
        print_notice("warning: " + warning.text());
    }
}

}  // namespace keyline
