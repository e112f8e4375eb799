// A subcommand describes its flags as data and runs on what was parsed. Only arguments.cpp includes
// the parsing library, which is slow to compile.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace keyline {

/// The command line is wrong, which is exit status 2.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

struct Option {
    std::string name;   ///< `--time`, `-o,--output`, or `FILE` for a positional one
    std::string value;  ///< what help calls its value; empty for a switch or a positional one
    std::string help;
    bool required = false;
    bool repeats = false;
    std::string excludes;  ///< the name of an earlier option that it cannot go with
};

/// The number that `text`, given for the option `name`, stands for. Throws a UsageError if it is
/// not a number in the range.
double number_argument(std::string_view name, std::string_view text, double least = -1e12,
                       double most = 1e12);

/// What was given for each option, by its last name, such as `--output` or `FILE`.
class Arguments {
public:
    using Values = std::map<std::string, std::vector<std::string>, std::less<>>;

    explicit Arguments(Values values) : values_(std::move(values)) {}

    [[nodiscard]] bool has(std::string_view name) const { return values_.contains(name); }
    [[nodiscard]] std::vector<std::string> all(std::string_view name) const;
    /// Empty if it was not given.
    [[nodiscard]] std::string text(std::string_view name) const;
    /// These throw a UsageError if the value is not a number in the range.
    [[nodiscard]] std::optional<double> number(std::string_view name, double least = -1e12,
                                               double most = 1e12) const;
    [[nodiscard]] std::optional<std::size_t> whole(std::string_view name, std::size_t least,
                                                   std::size_t most) const;

private:
    Values values_;
};

struct Subcommand {
    std::string name;  ///< empty for the viewer, which runs when no other is named
    std::string help;
    std::vector<Option> options;
    /// Returns the exit status. An Error that it throws is status 1.
    std::function<int(const Arguments&)> run;
};

Subcommand view_command();
Subcommand render_command();
Subcommand sample_command();
Subcommand info_command();
Subcommand check_command();
Subcommand convert_command();
Subcommand camera_command();
Subcommand bench_command();

}  // namespace keyline
