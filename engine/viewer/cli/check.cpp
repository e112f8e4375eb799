// keyline check: the faults in a file's motion.
#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <fmt/core.h>

#include <keyline/analysis/check.hpp>
#include <keyline/base/text.hpp>
#include <keyline/io/json.hpp>
#include <keyline/io/save.hpp>
#include <keyline/scene/names.hpp>

#include "viewer/cli/input.hpp"
#include "viewer/cli/subcommand.hpp"

namespace keyline {
namespace {

/// An exporter's idle channels come by the hundred, and would bury the rest.
constexpr std::size_t infos_listed = 5;

std::string findings_json(const Scene& scene, std::span<const Finding> findings) {
    std::string text;
    for (const Finding& finding : findings) {
        text += fmt::format(
            R"({}  {{"kind": "{}", "severity": "{}", "clip": {}, "node": {}, "time": {}, )"
            R"("message": {}, "fix": {}}})",
            text.empty() ? "\n" : ",\n", word_for(finding.kind), word_for(finding.severity),
            json_quote(clip_name(scene, finding.clip)),
            json_quote(display_name(scene, finding.target)), json_number(finding.time),
            json_quote(finding.message), finding.fix.empty() ? "null" : json_quote(finding.fix));
    }
    return fmt::format("{{\"findings\": [{}]}}\n", text);
}

std::string findings_text(const Scene& scene, std::span<const Finding> findings) {
    std::string text;
    std::size_t infos = 0;
    for (const Finding& finding : findings) {
        if (finding.severity != Severity::info || ++infos <= infos_listed) {
            text += printable(fmt::format("{}: {}: {} at {:.3f} s in {}: {}",
                                          word_for(finding.severity), word_for(finding.kind),
                                          display_name(scene, finding.target), finding.time,
                                          clip_name(scene, finding.clip), finding.message)) +
                    '\n';
        }
    }
    if (infos > infos_listed) {
        text += fmt::format("info: and {} more, which --json lists\n", infos - infos_listed);
    }
    return findings.empty() ? "No faults found.\n" : text;
}

bool is_error(const Finding& finding) {
    return finding.severity == Severity::error;
}

std::vector<FaultKind> kinds_to_fix(const Arguments& arguments) {
    if (arguments.has("--kind") && !arguments.has("--fix")) {
        throw UsageError("--kind says what to fix, so it needs --fix");
    }
    std::vector<FaultKind> kinds;
    for (const std::string& word : arguments.all("--kind")) {
        const std::optional<std::size_t> kind = find_word(word, words_for<FaultKind>);
        if (!kind) {
            throw UsageError(fmt::format(R"(--kind: there is no kind "{}"; the nearest is "{}")",
                                         word, nearest_word(word, words_for<FaultKind>)));
        }
        kinds.push_back(static_cast<FaultKind>(*kind));
    }
    return kinds;
}

int run_check(const Arguments& arguments) {
    const std::vector<FaultKind> kinds = kinds_to_fix(arguments);
    const bool fixing = arguments.has("--fix");
    Scene scene = fixing ? load_to_rewrite(arguments, "FILE", "--fix") : load_argument(arguments);
    std::vector<Finding> findings = check(scene);
    if (fixing) {
        std::erase_if(findings, [&](const Finding& finding) {
            return finding.fix.empty() ||
                   !(kinds.empty() ? is_error(finding)
                                   : std::ranges::count(kinds, finding.kind) > 0);
        });
        apply_fixes(scene, findings);
        print_warnings(save(scene, arguments.text("--fix")));
        print_notice(fmt::format("findings fixed: {}", findings.size()));
        findings = check(scene);
    }
    print_text(arguments.has("--json") ? findings_json(scene, findings)
                                       : findings_text(scene, findings));
    return std::ranges::any_of(findings, is_error) ? 1 : 0;
}

}  // namespace

Subcommand check_command() {
    return {.name = "check",
            .help = "List the faults in the motion; the status is 1 if any is an error",
            .options = {file_option(),
                        json_option(),
                        {.name = "--fix",
                         .value = "OUT",
                         .help = "Fix the errors, write the result here, and list what is left"},
                        {.name = "--kind",
                         .value = "KIND",
                         .help = "Fix the findings of this kind instead, of any severity",
                         .repeats = true}},
            .run = run_check};
}

}  // namespace keyline
