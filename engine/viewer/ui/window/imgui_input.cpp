#include "viewer/ui/window/imgui_input.hpp"

#include <algorithm>
#include <array>
#include <cfloat>
#include <string_view>
#include <utility>

#include <GLFW/glfw3.h>
#include <imgui.h>

#include "viewer/ui/theme.hpp"

namespace keyline {
namespace {

constexpr std::array<std::pair<std::string_view, ImGuiKey>, 20> text_field_keys{{
    {"Tab", ImGuiKey_Tab},
    {"Left", ImGuiKey_LeftArrow},
    {"Right", ImGuiKey_RightArrow},
    {"Up", ImGuiKey_UpArrow},
    {"Down", ImGuiKey_DownArrow},
    {"PageUp", ImGuiKey_PageUp},
    {"PageDown", ImGuiKey_PageDown},
    {"Home", ImGuiKey_Home},
    {"End", ImGuiKey_End},
    {"Insert", ImGuiKey_Insert},
    {"Delete", ImGuiKey_Delete},
    {"Backspace", ImGuiKey_Backspace},
    {"Enter", ImGuiKey_Enter},
    {"Escape", ImGuiKey_Escape},
    {"A", ImGuiKey_A},
    {"C", ImGuiKey_C},
    {"V", ImGuiKey_V},
    {"X", ImGuiKey_X},
    {"Y", ImGuiKey_Y},
    {"Z", ImGuiKey_Z},
}};

}  // namespace

void connect_imgui(GLFWwindow* window) {
    ImGuiIO& io = ImGui::GetIO();
    io.BackendFlags |= ImGuiBackendFlags_HasMouseCursors;
#if IMGUI_VERSION_NUM < 18700
    for (const auto& [name, key] : text_field_keys) {
        io.KeyMap[key] = key;
    }
#else
    io.ConfigInputTrickleEventQueue = false;
#endif
    // Since 1.91.1 the clipboard is set elsewhere, and these three remain for older programs.
    io.ClipboardUserData = window;
    io.GetClipboardTextFn = [](void* owner) {
        return glfwGetClipboardString(static_cast<GLFWwindow*>(owner));
    };
    io.SetClipboardTextFn = [](void* owner, const char* text) {
        glfwSetClipboardString(static_cast<GLFWwindow*>(owner), text);
    };
}

void feed_imgui(const FrameInput& input) {
    ImGuiIO& io = ImGui::GetIO();
    const ImVec2 pointer = input.pointer ? to_imgui(*input.pointer) : ImVec2(-FLT_MAX, -FLT_MAX);
    const ImVec2 wheel = to_imgui(input.wheel);
    const auto struck = [&](std::string_view name) {
        return io.WantTextInput &&
               std::ranges::any_of(input.keyboard.presses,
                                   [&](const KeyPress& press) { return press.chord.key == name; });
    };
    // ImGui would time the clicks by the frames that carried them.
    io.MouseDoubleClickTime = input.double_click ? FLT_MAX : 0;
    io.AddInputCharactersUTF8(input.text.c_str());
#if IMGUI_VERSION_NUM < 18700
    io.MousePos = pointer;
    std::ranges::copy(input.buttons, io.MouseDown);
    io.MouseWheelH = wheel.x;
    io.MouseWheel = wheel.y;
    io.KeyCtrl = input.modifiers.ctrl;
    io.KeyShift = input.modifiers.shift;
    io.KeyAlt = input.modifiers.alt;
    for (const auto& [name, key] : text_field_keys) {
        io.KeysDown[key] = struck(name);
    }
#else
    io.AddMousePosEvent(pointer.x, pointer.y);
    for (std::size_t button = 0; button < input.buttons.size(); ++button) {
        io.AddMouseButtonEvent(static_cast<int>(button), input.buttons[button]);
    }
    io.AddMouseWheelEvent(wheel.x, wheel.y);
    io.AddKeyEvent(ImGuiMod_Ctrl, input.modifiers.ctrl);
    io.AddKeyEvent(ImGuiMod_Shift, input.modifiers.shift);
    io.AddKeyEvent(ImGuiMod_Alt, input.modifiers.alt);
    for (const auto& [name, key] : text_field_keys) {
        io.AddKeyEvent(key, struck(name));
    }
#endif
}

}  // namespace keyline
