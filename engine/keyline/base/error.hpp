#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace keyline {

/// Something to tell the user about their input. A part that is not known is empty.
struct Message {
    std::string file;
    std::string place;  ///< a line, or a JSON path such as `nodes[2].path`
    std::string cause;

    /// `file: place: cause`, with control characters made printable.
    [[nodiscard]] std::string text() const;

    bool operator==(const Message&) const = default;
};

using Warnings = std::vector<Message>;

/// The one type that bad input throws. Code that knows more adds it on the way out.
class Error : public std::runtime_error {
public:
    explicit Error(std::string cause);
    explicit Error(Message message);

    [[nodiscard]] const Message& message() const { return message_; }

    /// The same error, naming `file` unless it names one already.
    [[nodiscard]] Error in_file(const std::string& file) const;
    /// The same error, naming `place` unless it names one already.
    [[nodiscard]] Error at(const std::string& place) const;

private:
    Message message_;
};

/// Thrown by a `Progress` callback to stop the job that called it.
class Cancelled : public std::runtime_error {
public:
    Cancelled() : std::runtime_error("cancelled") {}
};

/// Told how much of a long job is done, from 0 to 1. It may be empty, and may throw `Cancelled`.
using Progress = std::function<void(double)>;

inline void report(const Progress& progress, double fraction) {
    if (progress) {
        progress(fraction);
    }
}

}  // namespace keyline
