#include "viewer/cli/arguments.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <new>

#include <fmt/core.h>
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <keyline/base/built_in.hpp>
#include <keyline/base/error.hpp>
#include <keyline/base/text.hpp>

#include "viewer/cli/input.hpp"

namespace keyline {
namespace {

constexpr int failed_job = 1;
constexpr int bad_usage = 2;

std::string last_name(const Option& option) {
    return option.name.substr(option.name.rfind(',') + 1);
}

std::string invocation(const Subcommand& subcommand) {
    return subcommand.name.empty() ? "keyline" : "keyline " + subcommand.name;
}

std::string overview(const std::vector<Subcommand>& subcommands) {
    std::string text = "Commands:\n";
    for (const Subcommand& subcommand : subcommands) {
        if (!subcommand.name.empty()) {
            text += fmt::format("  {:<28}{}\n", subcommand.name, subcommand.help);
        }
    }
    return text + "\nEach has its own help, as in: keyline render --help";
}

void declare(CLI::App& app, const Option& option) {
    const bool positional = !option.name.starts_with('-');
    CLI::Option* added = positional || !option.value.empty()
                             ? app.add_option(option.name)->type_name(option.value)
                             : app.add_flag(option.name);
    added->description(option.help)->required(option.required);
    if (option.repeats) {
        added->take_all();
    }
    if (!option.excludes.empty()) {
        added->excludes(option.excludes.substr(option.excludes.rfind(',') + 1));
    }
}

/// The parser would take a file such as `-take.glb` for options, so it gets `./` in front.
void protect_file_names(const Subcommand& subcommand, std::vector<std::string>& words) {
    const auto takes_value = [&](std::string_view word) {
        return std::ranges::any_of(subcommand.options, [&](const Option& option) {
            return !option.value.empty() &&
                   (word == last_name(option) || option.name.starts_with(std::string(word) + ","));
        });
    };
    for (std::size_t i = 0; i < words.size() && words[i] != "--"; ++i) {
        const std::string& word = words[i];
        const std::string ending = lower_case(std::filesystem::path(word).extension().string());
        if (takes_value(word)) {
            ++i;
        } else if (word.starts_with('-') && !word.starts_with("--") &&
                   (ending == ".json" || ending == ".gltf" || ending == ".glb")) {
            words[i] = "./" + word;
        }
    }
}

[[noreturn]] void refuse_extra(const std::vector<Subcommand>& subcommands,
                               const Subcommand& subcommand, const std::vector<std::string>& words,
                               const std::string& extra) {
    std::vector<std::string> known{"--help"};
    for (const Option& option : subcommand.options) {
        known.push_back(last_name(option));
    }
    std::error_code ignored;
    const bool meant_a_command = subcommand.name.empty() && !words[0].starts_with('-') &&
                                 !std::filesystem::exists(words[0], ignored);
    if (meant_a_command) {
        known.clear();
        for (const Subcommand& other : subcommands) {
            known.push_back(other.name);
        }
    } else if (!extra.starts_with('-')) {
        throw UsageError(fmt::format("\"{}\" is one argument too many", extra));
    }
    const std::string& word = meant_a_command ? words[0] : extra;
    const std::vector<std::string_view> choices(known.begin(), known.end());
    throw UsageError(fmt::format("there is no {} \"{}\"; the nearest is \"{}\"",
                                 meant_a_command ? "command" : "option", word,
                                 nearest_word(word.substr(0, word.find('=')), choices)));
}

/// Nothing if the words asked for help or the version, which is then printed.
std::optional<Arguments> parse(const std::vector<Subcommand>& subcommands,
                               const Subcommand& subcommand, std::vector<std::string> words) {
    CLI::App app(subcommand.help, invocation(subcommand));
    app.allow_extras();
    if (subcommand.name.empty()) {
        app.set_version_flag("--version", fmt::format("keyline {}", version()));
        app.footer(overview(subcommands));
    }
    for (const Option& option : subcommand.options) {
        declare(app, option);
    }
    protect_file_names(subcommand, words);
    std::string problem;
    try {
        app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
    } catch (const CLI::Success& request) {
        app.exit(request);
        return std::nullopt;
    } catch (const CLI::ParseError& error) {
        problem = error.what();
    }
    for (const std::string& extra : app.remaining()) {
        if (extra != "--") {
            refuse_extra(subcommands, subcommand, words, extra);
        }
    }
    if (!problem.empty()) {
        throw UsageError(problem);
    }
    Arguments::Values values;
    for (const Option& option : subcommand.options) {
        if (const CLI::Option* given = app.get_option(last_name(option)); given->count() > 0) {
            values[last_name(option)] = given->results();
        }
    }
    return Arguments(std::move(values));
}

int run(const Subcommand& subcommand, const Arguments& arguments) {
    // What goes wrong without naming a file is about the one that the user gave.
    const std::string file = arguments.text(arguments.has("IN") ? "IN" : "FILE");
    try {
        const int status = subcommand.run(arguments);
        if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
            throw Error(Message{.file = "standard output", .cause = "cannot be written"});
        }
        return status;
    } catch (const Error& error) {
        throw error.in_file(file);
    } catch (const std::bad_alloc&) {
        throw Error("there is not enough memory").in_file(file);
    }
}

}  // namespace

int run_command_line(const std::vector<Subcommand>& subcommands, std::vector<std::string> words) {
    auto chosen = std::ranges::find(subcommands, words.empty() ? "" : words[0], &Subcommand::name);
    if (chosen == subcommands.end()) {
        chosen = std::ranges::find(subcommands, std::string(), &Subcommand::name);
    } else if (!chosen->name.empty()) {
        words.erase(words.begin());
    }
    try {
        const std::optional<Arguments> arguments = parse(subcommands, *chosen, std::move(words));
        return arguments ? run(*chosen, *arguments) : 0;
    } catch (const UsageError& error) {
        print_notice(fmt::format("{} (see {} --help)", error.what(), invocation(*chosen)));
        return bad_usage;
    } catch (const std::exception& error) {
        print_notice(error.what());
        return failed_job;
    }
}

double number_argument(std::string_view name, std::string_view text, double least, double most) {
    const std::optional<double> value = parse_number(text);
    if (!value) {
        throw UsageError(fmt::format("{} takes a number, not \"{}\"", name, text));
    }
    if (*value < least || *value > most) {
        throw UsageError(
            fmt::format("{} has to be from {:g} to {:g}, not {}", name, least, most, text));
    }
    return *value;
}

std::vector<std::string> Arguments::all(std::string_view name) const {
    const auto found = values_.find(name);
    return found == values_.end() ? std::vector<std::string>() : found->second;
}

std::string Arguments::text(std::string_view name) const {
    return has(name) ? all(name).back() : std::string();
}

std::optional<double> Arguments::number(std::string_view name, double least, double most) const {
    return has(name) ? std::optional(number_argument(name, text(name), least, most)) : std::nullopt;
}

std::optional<std::size_t> Arguments::whole(std::string_view name, std::size_t least,
                                            std::size_t most) const {
    const auto value = number(name, static_cast<double>(least), static_cast<double>(most));
    if (value && *value != std::floor(*value)) {
        throw UsageError(fmt::format("{} takes a whole number, not {}", name, text(name)));
    }
    return value ? std::optional(static_cast<std::size_t>(*value)) : std::nullopt;
}

}  // namespace keyline
