#pragma once

#include <memory>
#include <string>

namespace keyline {

/// An OpenGL 3.3 context through EGL, with no display and no window. It is current on the thread
/// that made it for as long as it lives.
class OffscreenContext {
public:
    /// Throws an Error that says what to install if there is no such OpenGL.
    OffscreenContext();
    ~OffscreenContext();
    OffscreenContext(const OffscreenContext&) = delete;
    OffscreenContext& operator=(const OffscreenContext&) = delete;

    /// The driver's name for itself, such as `llvmpipe (LLVM 15.0.6, 256 bits)`.
    [[nodiscard]] std::string device() const;
    /// Waits until all that was drawn is done, as timing needs.
    void finish() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace keyline
