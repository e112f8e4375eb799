#include "viewer/ui/window/gui.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include <backends/imgui_impl_opengl3.h>
#include <fmt/core.h>
#include <glad/gl.h>

#include "viewer/ui/widgets.hpp"
#include "viewer/ui/window/imgui_input.hpp"

namespace keyline {
namespace {

/// Whole or not at all, and without `write_file`'s wait for the disk.
void publish_probe(const std::filesystem::path& file, const std::string& text) {
    const std::string draft = file.string() + ".new";
    if (std::FILE* out = std::fopen(draft.c_str(), "w")) {
        std::fputs(text.c_str(), out);
        std::fclose(out);
        std::rename(draft.c_str(), file.c_str());
    }
}

}  // namespace

Gui::Gui(Window& window) : window_(window) {
    ImGui::CreateContext();
    ImGuiIO& io = ImGui::GetIO();
    io.UserData = &context_;
    io.IniFilename = nullptr;
    io.ConfigInputTextCursorBlink = false;  // blinking would need frames
    io.ConfigWindowsResizeFromEdges = false;
    connect_imgui(window.handle());
    ImGui_ImplOpenGL3_Init("#version 330 core");
    if (const char* file = std::getenv("KEYLINE_PROBE")) {
        probe_file_ = file;
        context_.probe.emplace();
    }
}

Gui::~Gui() {
    ImGui_ImplOpenGL3_Shutdown();
    ImGui::DestroyContext();
}

void Gui::begin_frame(double clock, float scale) {
    if (scale != context_.scale || context_.fonts.outdated()) {
        const bool first = std::exchange(context_.scale, scale) == 0;
        theme::apply(scale);
        context_.fonts.build(scale);
        if (!first) {
            ImGui_ImplOpenGL3_DestroyFontsTexture();
            ImGui_ImplOpenGL3_CreateFontsTexture();
        }
        context_.unsettle();
    }
    ImGuiIO& io = ImGui::GetIO();
    const FrameInput& input = window_.input.next_frame(io.WantTextInput, context_.input_hold > 0);
    context_.input_hold = std::max(context_.input_hold - 1, 0);
    if (std::exchange(window_.needs_frame, false) || input.any) {
        context_.unsettle();
    }
    feed_imgui(input);
    context_.keys = input.keyboard;
    context_.fonts.note(input.text);
    context_.committed_text = false;
    context_.number.wants_next = false;

    const PixelSize size = window_.pixels();
    io.DisplaySize = to_imgui(Vec2(size.width, size.height));
    io.DeltaTime = static_cast<float>(std::max(clock - std::exchange(clock_, clock), 1e-5));
    io.MouseDragThreshold = px(4);
    ImGui_ImplOpenGL3_NewFrame();
    ImGui::NewFrame();
    if (input.any) {
        context_.pointer_still_since = ImGui::GetTime();
    }
}

void Gui::draw() {
    ImGui::Render();
    const PixelSize size = window_.pixels();
    const glm::vec4 color = theme::floats(theme::panel);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glViewport(0, 0, size.width, size.height);
    glDisable(GL_SCISSOR_TEST);
    glClearColor(color.r, color.g, color.b, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
}

double Gui::end_frame() {
    context_.settling_frames = std::max(context_.settling_frames - 1, 0);
    const bool unsettled =
        context_.settling_frames > 0 || context_.input_hold > 0 || context_.fonts.outdated();
    if (context_.probe) {
        // A test presses Pause after its input, to learn when all of that has been shown.
        probe_marks_ += context_.keys.pressed("Pause") ? 1 : 0;
        probe_value("marks", std::to_string(probe_marks_));
        probe_value("frame", std::to_string(ImGui::GetFrameCount()));
        probe_value("settled", unsettled || !window_.input.empty() ? "no" : "yes");
        glFinish();
        publish_probe(probe_file_, std::exchange(*context_.probe, {}));
    }
    const double wanted_in = std::exchange(context_.wanted_in, infinity);
    return unsettled ? 0 : wanted_in;
}

}  // namespace keyline
