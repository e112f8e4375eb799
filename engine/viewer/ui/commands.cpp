#include "viewer/ui/commands.hpp"

#include <algorithm>
#include <iterator>
#include <optional>
#include <stdexcept>
#include <tuple>
#include <utility>

#include <keyline/base/text.hpp>

namespace keyline {
namespace {

std::vector<std::string_view> split_at(std::string_view text, std::string_view separator) {
    std::vector<std::string_view> parts;
    while (!text.empty()) {
        const std::size_t end = std::min(text.find(separator), text.size());
        if (end > 0) {
            parts.push_back(text.substr(0, end));
        }
        text.remove_prefix(std::min(end + separator.size(), text.size()));
    }
    return parts;
}

/// Lower is better; nothing if a word is missing. `query` is in lower case.
std::optional<int> search_rank(const Command& command, const std::string& query) {
    const std::string name = lower_case(command.name);
    const std::string rest = lower_case(command.menu + ' ' + command.label + ' ' + command.help);
    if (name == query) {
        return 0;
    }
    int rank = name.starts_with(query) ? 1 : 2;
    for (const std::string_view word : split_at(query, " ")) {
        if (const std::size_t at = name.find(word); at != std::string::npos) {
            rank += at == 0 || name[at - 1] == ' ' ? 0 : 2;
        } else if (rest.find(word) != std::string::npos) {
            rank += 100;
        } else {
            return std::nullopt;
        }
    }
    return rank + (command.available() ? 0 : 50);
}

}  // namespace

void Commands::add(Command command) {
    if (std::ranges::any_of(
            entries_, [&](const Entry& other) { return other.command.name == command.name; })) {
        throw std::logic_error("two commands are called " + command.name);
    }
    std::vector<Chord> chords;
    for (const std::string_view text : split_at(command.shortcut, " or ")) {
        const std::optional<Chord> chord = parse_chord(text);
        if (!chord) {
            throw std::logic_error("there is no such key as " + std::string(text));
        }
        chords.push_back(*chord);
    }
    entries_.push_back({std::move(command), std::move(chords)});
}

void Commands::add_list(List list) {
    lists_.push_back(std::move(list));
}

void Commands::add_hint(ControlHint hint) {
    hints_.push_back(std::move(hint));
}

const Command& Commands::named(std::string_view name) const {
    for (const Entry& entry : entries_) {
        if (entry.command.name == name) {
            return entry.command;
        }
    }
    throw std::logic_error("there is no command " + std::string(name));
}

const Command* Commands::bound_to(const Chord& chord, Panel hovered) const {
    for (const Panel scope : {hovered, Panel::anywhere}) {
        for (const auto& [command, chords] : entries_) {
            if (command.scope == scope && std::ranges::count(chords, chord) > 0 &&
                command.available()) {
                return &command;
            }
        }
    }
    return nullptr;
}

std::vector<Command> Commands::all() const {
    std::vector<Command> commands;
    std::ranges::transform(entries_, std::back_inserter(commands), &Entry::command);
    for (const List& list : lists_) {
        std::ranges::move(list(), std::back_inserter(commands));
    }
    return commands;
}

std::vector<Command> Commands::search(std::string_view query) const {
    const std::string lowered = lower_case(query);
    std::vector<Command> commands = all();
    std::vector<std::tuple<int, std::size_t, std::size_t>> ranked;
    for (std::size_t index = 0; index < commands.size(); ++index) {
        if (const std::optional<int> rank = search_rank(commands[index], lowered)) {
            // Of two equal fits, the shorter name leaves less unsaid.
            ranked.emplace_back(*rank, query.empty() ? 0 : commands[index].name.size(), index);
        }
    }
    std::ranges::sort(ranked);
    std::vector<Command> found;
    found.reserve(ranked.size());
    for (const auto& [rank, length, index] : ranked) {
        found.push_back(std::move(commands[index]));
    }
    return found;
}

}  // namespace keyline
