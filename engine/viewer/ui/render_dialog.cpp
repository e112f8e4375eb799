#include "viewer/ui/render_dialog.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>
#include <imgui.h>

#include <keyline/base/limits.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/render/output/render_job.hpp"
#include "viewer/render/output/video_encoder.hpp"
#include "viewer/ui/icons.hpp"
#include "viewer/ui/prompts.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {
namespace {

/// Both in the order of OutputKind.
constexpr auto render_format_names =
    word_list("PNG picture", "Numbered PNGs", "MP4 video", "WebM video", "GIF");
constexpr auto render_format_endings = word_list(".png", "_%04d.png", ".mp4", ".webm", ".gif");

constexpr std::array render_size_presets{PixelSize{640, 360},   PixelSize{1280, 720},
                                         PixelSize{1920, 1080}, PixelSize{3840, 2160},
                                         PixelSize{1080, 1080}, PixelSize{1080, 1920}};

constexpr int dialog_blur_samples = 8;

enum class RenderSpan : std::uint8_t { whole, loop_range, frames };
constexpr auto render_span_names = word_list("Whole clip", "Loop range", "Frames");

template <class Enum>
void enum_choice(const char* id, Enum& value, std::span<const std::string_view> names) {
    auto index = static_cast<std::size_t>(value);
    choice_field(id, index, names);
    value = static_cast<Enum>(index);
}

/// Two whole numbers that share the row.
void integer_pair(const char* first_id, int& first, const char* second_id, int& second, int least,
                  int most) {
    const float gap = ImGui::GetStyle().ItemInnerSpacing.x;
    const float width = (ImGui::CalcItemWidth() - gap) / 2;
    ImGui::SetNextItemWidth(width);
    integer_field(first_id, first, least, most);
    ImGui::SameLine(0, gap);
    ImGui::SetNextItemWidth(width);
    integer_field(second_id, second, least, most);
}

}  // namespace

struct RenderDialog::State {
    explicit State(Workspace& owner) : workspace(owner) {}

    [[nodiscard]] bool moving() const { return kind != OutputKind::picture; }
    [[nodiscard]] std::filesystem::path suggested_file() const;
    [[nodiscard]] RenderPlan plan(const std::filesystem::path& file);

    void show();
    void draw_view_row();
    void draw_size_rows();
    void draw_time_rows();
    void draw_switches();
    bool draw_summary();
    void choose_file();
    void start(std::filesystem::path file);

    Workspace& workspace;
    bool open = false;
    bool ffmpeg = false;
    std::vector<NodeId> cameras;

    OutputKind kind = OutputKind::mp4;
    /// The request's own fields hold what the user set. Clips, view and range are added on use.
    RenderRequest request;
    RenderSpan span = RenderSpan::whole;
    std::array<int, 2> frames{0, 0};
    std::filesystem::path last_file;
};

std::filesystem::path RenderDialog::State::suggested_file() const {
    if (output_kind(last_file) == kind) {
        return last_file;
    }
    std::string name = workspace.file.empty() ? "untitled" : workspace.file.stem().string();
    if (name.ends_with(".scene")) {
        name.resize(name.rfind('.'));
    }
    // With no folder, the browser starts where it last was.
    return last_file.parent_path() /
           name.append(render_format_endings.at(static_cast<std::size_t>(kind)));
}

RenderPlan RenderDialog::State::plan(const std::filesystem::path& file) {
    RenderRequest asked = request;
    asked.output = file;
    asked.clips = workspace.clips();
    asked.options.transparent = asked.options.transparent && kind != OutputKind::mp4;
    if (asked.camera == no_id && !asked.named_view) {
        asked.camera = workspace.viewpoint.camera;
        asked.view = workspace.viewpoint.free;
    }
    if (!moving()) {
        asked.time = workspace.timeline.time();
        asked.turntable = false;
    }
    if (!moving() || span != RenderSpan::whole) {
        asked.loops = 1;
    }
    if (moving() && span == RenderSpan::frames) {
        asked.frames = {frames[0], frames[1]};
    } else if (moving() && span == RenderSpan::loop_range) {
        const TimeRange range = workspace.timeline.range();
        asked.frames = frames_between(range.start, range.end, *asked.fps);
    }
    return plan_render(workspace.scene(), std::move(asked));
}

void RenderDialog::State::show() {
    open = true;
    ffmpeg = has_ffmpeg();
    cameras = cameras_of(workspace.scene());
    request.fps = request.fps.value_or(workspace.scene().fps);
    request.thin_paths = request.thin_paths.value_or(workspace.viewpoint.camera == no_id);
    if (span != RenderSpan::frames) {
        const FrameSpan whole = frames_between(0, workspace.timeline.duration(), *request.fps);
        frames = {0, static_cast<int>(std::min(whole.last, most_frames))};
    }
}

void RenderDialog::State::draw_view_row() {
    constexpr std::string_view viewport = "As in the viewport";
    constexpr std::string_view whole = "The whole scene";
    const Scene& scene = workspace.scene();
    std::erase_if(cameras, [&](NodeId node) {
        return node >= scene.nodes.size() || scene.nodes[node].removed || !scene.nodes[node].camera;
    });
    if (std::ranges::find(cameras, request.camera) == cameras.end()) {
        request.camera = no_id;
    }
    const auto offer = [&](std::string_view name, NodeId camera, std::optional<NamedView> view) {
        ImGui::PushID(static_cast<int>(camera));
        if (literal_selectable(name, request.camera == camera && request.named_view == view)) {
            request.camera = camera;
            request.named_view = view;
        }
        ImGui::PopID();
    };
    field_label("View", "Where the pictures are taken from");
    const std::string shown = request.camera != no_id
                                  ? display_name(scene, request.camera)
                                  : std::string(request.named_view ? whole : viewport);
    if (begin_choice("##render view", shown)) {
        offer(viewport, no_id, std::nullopt);
        offer(whole, no_id, NamedView::whole);
        for (const NodeId camera : cameras) {
            offer(display_name(scene, camera), camera, std::nullopt);
        }
        ImGui::EndCombo();
    }
}

void RenderDialog::State::draw_size_rows() {
    const auto name_of = [](PixelSize size) {
        return fmt::format("{} × {}", size.width, size.height);
    };
    field_label("Size", "A common size, or type your own below");
    const bool preset = std::ranges::count(render_size_presets, request.size) > 0;
    if (begin_choice("##render size", preset ? name_of(request.size) : "Custom")) {
        for (const PixelSize size : render_size_presets) {
            if (literal_selectable(name_of(size), size == request.size)) {
                request.size = size;
            }
        }
        ImGui::EndCombo();
    }
    field_label("Pixels", "Width and height");
    integer_pair("##render width", request.size.width, "##render height", request.size.height, 1,
                 limits::picture_side);
}

void RenderDialog::State::draw_time_rows() {
    field_label("Frame rate", "Any rate gives the same duration, with true in-between frames");
    number_field("##render fps", *request.fps,
                 {.step = 0.25, .min = 1, .max = 1000, .unit = " fps"});
    field_label("Range", "Which part of the timeline is rendered");
    enum_choice("##render range", span, render_span_names);
    if (span == RenderSpan::whole) {
        field_label("Loops", "How many times the clip plays");
        integer_field("##render loops", request.loops, 1, most_loops);
    } else if (span == RenderSpan::frames) {
        field_label("First, last", "Both are included, and count at the frame rate above");
        integer_pair("##render first", frames[0], "##render last", frames[1], 0, most_frames);
    }
}

void RenderDialog::State::draw_switches() {
    const float second_column = ImGui::GetWindowWidth() / 2;
    bool blurred = request.blur_samples > 1;
    check_field("Motion blur", blurred,
                "Blend eight poses into each frame, which takes that much longer");
    request.blur_samples = blurred ? dialog_blur_samples : 1;
    ImGui::SameLine(second_column);
    ImGui::BeginDisabled(!moving());
    check_field("Turntable", request.turntable, "Go once around the scene");
    ImGui::EndDisabled();

    check_field("Floor grid", request.options.grid, "Draw the lines on the floor");
    ImGui::SameLine(second_column);
    ImGui::BeginDisabled(kind == OutputKind::mp4);
    check_field("Transparent", request.options.transparent,
                "Leave out the sky and the floor, but keep the shadows. An MP4 cannot");
    ImGui::EndDisabled();

    check_field("Skeleton", request.options.skeleton, "Draw joints and bones on top");
    ImGui::SameLine(second_column);
    check_field("Wireframe", request.options.wireframe, "Draw the edges of triangles");

    check_field("Thin paths", *request.thin_paths,
                "Draw paths with no thickness, and the control nets of surfaces");
}

/// Says what will be made. Returns whether it can be.
bool RenderDialog::State::draw_summary() {
    if (is_video(kind) && !ffmpeg) {
        wrapped_text("Videos need the program ffmpeg. Install it, or choose numbered PNGs.",
                     theme::error);
        return false;
    }
    try {
        const RenderPlan settled = plan(suggested_file());
        const auto count = static_cast<std::size_t>(settled.request.frames->count());
        const std::string summary =
            moving() ? fmt::format("{}, {:.2f} s", counted(count, "frame"),
                                   static_cast<double>(count) / *settled.request.fps)
                     : fmt::format("One picture, at {:.2f} s", *settled.request.time);
        wrapped_text(summary, theme::dim);
        probe_value("render summary", summary);
        for (const std::string& notice : settled.notices) {
            wrapped_text(fmt::format("Note: {}.", notice), theme::warning);
        }
        return true;
    } catch (const Error& error) {
        wrapped_text(fmt::format("Cannot render: {}.", error.what()), theme::error);
        return false;
    }
}

void RenderDialog::State::choose_file() {
    const std::filesystem::path file = suggested_file();
    workspace.prompts().choose_file({.title = "Render to",
                                     .saving = true,
                                     .endings = {file.extension().string()},
                                     .start = file,
                                     .chosen = [this](const auto& chosen) { start(chosen); }});
}

void RenderDialog::State::start(std::filesystem::path file) {
    if (kind == OutputKind::numbered_pictures && output_kind(file) != kind) {
        file.replace_extension() += render_format_endings.at(static_cast<std::size_t>(kind));
    }
    const RenderPlan settled = plan(file);
    check_can_write(settled);
    last_file = file;
    open = false;
    workspace.jobs.start(
        "Rendering " + file.filename().string(),
        [&owner = workspace, scene = workspace.scene(), settled](const Progress& progress) {
            return [&owner, warnings = render_to_files(scene, settled, progress),
                    name = settled.request.output.string()] {
                owner.warn(warnings);
                owner.notify("Rendered " + name);
            };
        });
}

RenderDialog::RenderDialog(Workspace& workspace) : state_(std::make_unique<State>(workspace)) {
    State& state = *state_;
    workspace.commands.add({.name = "Render picture or video",
                            .menu = "File",
                            .label = "Render…",
                            .group = 45,
                            .icon = icon::film,
                            .help = "Write a PNG, numbered PNGs, an MP4, a WebM or a GIF",
                            .shortcut = "Ctrl+R",
                            .run = [&state] { state.show(); }});
    workspace.on_open([&state](Opening how) {
        state.request.camera = no_id;
        if (how == Opening::fresh) {
            state.open = false;
            state.request.fps.reset();
            state.request.thin_paths.reset();
            state.span = RenderSpan::whole;
            state.last_file.remove_filename();
        }
    });
}

RenderDialog::~RenderDialog() = default;

void RenderDialog::draw() {
    State& state = *state_;
    if (!begin_dialog("Render", state.open, 380)) {
        return;
    }
    field_label("Format");
    enum_choice("##render format", state.kind, render_format_names);
    state.draw_view_row();
    state.draw_size_rows();
    if (state.moving()) {
        state.draw_time_rows();
    }
    ImGui::Spacing();
    state.draw_switches();
    ImGui::Spacing();
    const bool ready = state.draw_summary();
    const std::optional<std::size_t> clicked =
        dialog_buttons(std::array{"Render…", "Cancel"}, ready);
    if (clicked == 0) {
        state.choose_file();
    } else if (clicked) {
        state.open = false;
    }
    end_dialog();
}

}  // namespace keyline
