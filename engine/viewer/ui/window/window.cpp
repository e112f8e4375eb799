#include "viewer/ui/window/window.hpp"

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

#include <GLFW/glfw3.h>
#include <fmt/core.h>
#include <glad/gl.h>

#include <keyline/base/error.hpp>

#include "viewer/render/gl/driver.hpp"

namespace keyline {
namespace {

[[noreturn]] void fail_window(std::string_view what) {
    const char* detail = nullptr;
    glfwGetError(&detail);
    throw Error(
        fmt::format("{} ({}). To make pictures or video without a window, use: "
                    "keyline render FILE -o out.png",
                    what, detail != nullptr ? detail : "no reason given"));
}

/// As on a US keyboard; empty for a key that has no name here.
std::string key_place(int key) {
    static constexpr std::array<std::pair<int, const char*>, 22> named{{
        {GLFW_KEY_SPACE, "Space"},    {GLFW_KEY_ENTER, "Enter"},
        {GLFW_KEY_KP_ENTER, "Enter"}, {GLFW_KEY_ESCAPE, "Escape"},
        {GLFW_KEY_TAB, "Tab"},        {GLFW_KEY_BACKSPACE, "Backspace"},
        {GLFW_KEY_DELETE, "Delete"},  {GLFW_KEY_INSERT, "Insert"},
        {GLFW_KEY_LEFT, "Left"},      {GLFW_KEY_RIGHT, "Right"},
        {GLFW_KEY_UP, "Up"},          {GLFW_KEY_DOWN, "Down"},
        {GLFW_KEY_HOME, "Home"},      {GLFW_KEY_END, "End"},
        {GLFW_KEY_PAGE_UP, "PageUp"}, {GLFW_KEY_PAGE_DOWN, "PageDown"},
        {GLFW_KEY_PAUSE, "Pause"},    {GLFW_KEY_KP_ADD, "+"},
        {GLFW_KEY_KP_SUBTRACT, "-"},  {GLFW_KEY_KP_MULTIPLY, "*"},
        {GLFW_KEY_KP_DIVIDE, "/"},    {GLFW_KEY_KP_DECIMAL, "."},
    }};
    for (const auto& [code, name] : named) {
        if (code == key) {
            return name;
        }
    }
    if (key >= GLFW_KEY_F1 && key <= GLFW_KEY_F12) {
        return fmt::format("F{}", key - GLFW_KEY_F1 + 1);
    }
    if (key >= GLFW_KEY_KP_0 && key <= GLFW_KEY_KP_9) {
        return std::to_string(key - GLFW_KEY_KP_0);
    }
    // GLFW's codes for the keys that print are their ASCII characters.
    return key > ' ' && key <= '~' ? std::string(1, static_cast<char>(key)) : std::string();
}

/// What the layout prints on the key. The digit row goes by place, since AZERTY has its digits on
/// Shift, and so does any key whose sign is not ASCII, so that Ctrl+Z works in Cyrillic too.
std::string key_name(int key, int scancode) {
    const bool by_place = (key >= GLFW_KEY_0 && key <= GLFW_KEY_9) || key >= GLFW_KEY_ESCAPE;
    const char* printed = by_place ? nullptr : glfwGetKeyName(key, scancode);
    if (printed == nullptr || printed[0] <= ' ' || printed[1] != 0) {
        return key_place(key);
    }
    const char sign = printed[0];
    return std::string(1, sign >= 'a' && sign <= 'z' ? static_cast<char>(sign - 'a' + 'A') : sign);
}

int modifier_of(int key) {
    switch (key) {
        case GLFW_KEY_LEFT_CONTROL:
        case GLFW_KEY_RIGHT_CONTROL:
            return GLFW_MOD_CONTROL;
        case GLFW_KEY_LEFT_SHIFT:
        case GLFW_KEY_RIGHT_SHIFT:
            return GLFW_MOD_SHIFT;
        case GLFW_KEY_LEFT_ALT:
            return GLFW_MOD_ALT;
        default:
            return 0;
    }
}

Chord chord_of(std::string key, int mods) {
    return {.key = std::move(key),
            .ctrl = (mods & GLFW_MOD_CONTROL) != 0,
            .shift = (mods & GLFW_MOD_SHIFT) != 0,
            .alt = (mods & GLFW_MOD_ALT) != 0};
}

Window& window_of(GLFWwindow* handle) {
    return *static_cast<Window*>(glfwGetWindowUserPointer(handle));
}

void queue_event(GLFWwindow* handle, InputEvent event) {
    event.time = Window::clock();
    window_of(handle).input.push(std::move(event));
}

void queue_key(GLFWwindow* handle, int key, int scancode, int action, int mods) {
    const bool down = action != GLFW_RELEASE;
    if (const int modifier = modifier_of(key); modifier != 0) {
        // X11 reports the modifiers as they were before the event.
        queue_event(handle, {.kind = InputEvent::Kind::modifiers,
                             .chord = chord_of("", down ? mods | modifier : mods & ~modifier)});
    } else if (std::string name = key_name(key, scancode); !name.empty()) {
        queue_event(handle, {.kind = InputEvent::Kind::key,
                             .down = down,
                             .repeat = action == GLFW_REPEAT,
                             .chord = chord_of(std::move(name), mods),
                             .place = key_place(key)});
    }
}

}  // namespace

Window::Window(std::optional<float> scale) {
    if (glfwInit() == GLFW_FALSE) {
        fail_window("there is no display to open the viewer on");
    }
    try {
        create(scale);
    } catch (...) {
        glfwTerminate();
        throw;
    }
    listen();
    for (const auto& [cursor, shape] : {std::pair{ImGuiMouseCursor_TextInput, GLFW_IBEAM_CURSOR},
                                        {ImGuiMouseCursor_ResizeAll, GLFW_CROSSHAIR_CURSOR},
                                        {ImGuiMouseCursor_ResizeNS, GLFW_VRESIZE_CURSOR},
                                        {ImGuiMouseCursor_ResizeEW, GLFW_HRESIZE_CURSOR},
                                        {ImGuiMouseCursor_Hand, GLFW_HAND_CURSOR}}) {
        cursors_.at(cursor) = glfwCreateStandardCursor(shape);
    }
}

Window::~Window() {
    glfwTerminate();
}

void Window::create(std::optional<float> chosen_scale) {
    int left = 0;
    int top = 0;
    PixelSize room{1440, 900};
    float scale = 1;
    if (GLFWmonitor* monitor = glfwGetPrimaryMonitor()) {
        glfwGetMonitorWorkarea(monitor, &left, &top, &room.width, &room.height);
        glfwGetMonitorContentScale(monitor, &scale, nullptr);
        if (const GLFWvidmode* mode = glfwGetVideoMode(monitor); mode && mode->refreshRate >= 24) {
            refresh_period_ = 1.0 / mode->refreshRate;
        }
    }
    scale = chosen_scale.value_or(scale);
    const PixelSize wanted{std::min(room.width, static_cast<int>(1440 * scale)),
                           std::min(room.height, static_cast<int>(900 * scale))};

    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    glfwWindowHint(GLFW_DEPTH_BITS, 0);  // the scene is drawn into a texture
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "keyline");
    glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "keyline");
    handle_ = glfwCreateWindow(wanted.width, wanted.height, "Keyline", nullptr, nullptr);
    if (handle_ != nullptr) {
        glfwMakeContextCurrent(handle_);
    }
    if (handle_ == nullptr || gladLoadGL(glfwGetProcAddress) == 0) {
        fail_window("the viewer needs OpenGL 3.3, which this display does not offer");
    }
    software_ = draws_in_software();
    glfwSwapInterval(software_ ? 0 : 1);
    glfwSetWindowSizeLimits(handle_, 640, 400, GLFW_DONT_CARE, GLFW_DONT_CARE);
    glfwSetWindowPos(handle_, left + std::max(0, room.width - wanted.width) / 2,
                     top + std::max(0, room.height - wanted.height) / 2);
    glfwShowWindow(handle_);
}

void Window::listen() {
    using Kind = InputEvent::Kind;
    glfwSetWindowUserPointer(handle_, this);
    glfwSetKeyCallback(handle_, queue_key);
    glfwSetCursorPosCallback(handle_, [](GLFWwindow* handle, double x, double y) {
        queue_event(handle, {.amount = Vec2(x, y) * window_of(handle).pixels_per_unit_});
    });
    glfwSetCharCallback(handle_, [](GLFWwindow* handle, unsigned character) {
        queue_event(handle, {.kind = Kind::text, .character = character});
    });
    glfwSetMouseButtonCallback(handle_, [](GLFWwindow* handle, int button, int action, int mods) {
        if (button <= GLFW_MOUSE_BUTTON_MIDDLE) {
            queue_event(handle, {.kind = Kind::button,
                                 .button = button,
                                 .down = action == GLFW_PRESS,
                                 .chord = chord_of("", mods)});
        }
    });
    glfwSetScrollCallback(handle_, [](GLFWwindow* handle, double x, double y) {
        queue_event(handle, {.kind = Kind::wheel, .amount = {x, y}});
    });
    glfwSetCursorEnterCallback(handle_, [](GLFWwindow* handle, int entered) {
        if (entered == GLFW_FALSE) {
            queue_event(handle, {.kind = Kind::leave});
        }
    });
    glfwSetWindowFocusCallback(handle_, [](GLFWwindow* handle, int focused) {
        window_of(handle).needs_frame = true;
        if (focused == GLFW_FALSE) {
            queue_event(handle, {.kind = Kind::blur});
        }
    });
    glfwSetDropCallback(handle_, [](GLFWwindow* handle, int count, const char** files) {
        window_of(handle).dropped.assign(files, files + count);
        window_of(handle).needs_frame = true;
    });
    glfwSetWindowCloseCallback(handle_, [](GLFWwindow* handle) {
        window_of(handle).close_asked = true;
        window_of(handle).needs_frame = true;
        if (window_of(handle).minimised()) {
            glfwRestoreWindow(handle);  // there may be a question to answer
        }
    });
    glfwSetWindowRefreshCallback(handle_,
                                 [](GLFWwindow* handle) { window_of(handle).needs_frame = true; });
    glfwSetFramebufferSizeCallback(
        handle_, [](GLFWwindow* handle, int, int) { window_of(handle).measure(); });
    glfwSetWindowIconifyCallback(handle_, [](GLFWwindow* handle, int iconified) {
        window_of(handle).minimised_ = iconified == GLFW_TRUE;
        window_of(handle).needs_frame = true;
    });
    measure();
}

void Window::measure() {
    int units = 0;
    glfwGetWindowSize(handle_, &units, nullptr);
    glfwGetFramebufferSize(handle_, &pixels_.width, &pixels_.height);
    pixels_ = {std::max(pixels_.width, 1), std::max(pixels_.height, 1)};
    pixels_per_unit_ = units > 0 ? static_cast<double>(pixels_.width) / units : 1;
    needs_frame = true;
}

void Window::wait(double seconds) {
    if (seconds <= 0) {
        glfwPollEvents();
    } else if (std::isinf(seconds)) {
        glfwWaitEvents();
    } else {
        glfwWaitEventsTimeout(seconds);
    }
}

void Window::wake() {
    glfwPostEmptyEvent();
}

double Window::clock() {
    return glfwGetTime();
}

void Window::present(ImGuiMouseCursor cursor) {
    if (cursor != ImGuiMouseCursor_None && std::exchange(cursor_, cursor) != cursor) {
        glfwSetCursor(handle_, cursors_.at(static_cast<std::size_t>(cursor)));
    }
    glfwSwapBuffers(handle_);
}

void Window::set_title(const std::string& title) {
    if (title != title_) {
        title_ = title;
        glfwSetWindowTitle(handle_, title.c_str());
    }
}

float Window::content_scale() const {
    float scale = 1;
    glfwGetWindowContentScale(handle_, &scale, nullptr);
    return scale;
}

}  // namespace keyline
