#include "viewer/ui/viewport/painting.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <unordered_set>
#include <utility>

#include <fmt/core.h>

#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

constexpr ImU32 dark_rim = theme::fade(theme::gutter, 0.7F);
constexpr std::size_t most_joint_dots = 400;
/// If most joints have one continuity, and there are more than this, one label tells of them all.
constexpr std::size_t most_labels_alike = 6;
/// More knobs than this are painted smaller, so as not to hide what they shape.
constexpr std::size_t most_large_knobs = 32;

constexpr std::array gizmo_part_names{"x", "y", "z", "yz", "zx", "xy", "middle"};
constexpr std::array knob_kind_names{"point", "point", "tangent before", "tangent after", "key"};

void paint_axis_tip(ImDrawList& canvas, GizmoMode mode, ImVec2 from, ImVec2 tip, ImU32 color) {
    if (mode == GizmoMode::scale) {
        canvas.AddRectFilled(tip - px(5.5F, 5.5F), tip + px(5.5F, 5.5F), dark_rim, px(2));
        canvas.AddRectFilled(tip - px(4.5F, 4.5F), tip + px(4.5F, 4.5F), color, px(1));
        return;
    }
    const ImVec2 along = to_imgui(glm::normalize(from_imgui(tip - from)));
    const ImVec2 across = ImVec2(-along.y, along.x) * px(5.5F);
    const ImVec2 base = tip - along * px(7);
    const ImVec2 point = tip + along * px(7);
    canvas.AddTriangle(point, base + across, base - across, dark_rim, px(1.5F));
    canvas.AddTriangleFilled(point, base + across, base - across, color);
}

void paint_knob(ImDrawList& canvas, const Knob& knob, ImVec2 at, bool lit, bool crowded) {
    const ImU32 color = knob.selected                  ? theme::selected
                        : lit                          ? theme::bright
                        : knob.kind == Knob::Kind::key ? theme::keyed
                                                       : theme::text;
    const float radius = px(lit ? 5.5F : crowded && !knob.selected ? 3.0F : 4.0F);
    if (knob.kind == Knob::Kind::key) {
        paint_diamond(at, radius + px(2.5F), dark_rim);
        paint_diamond(at, radius + px(1), color);
    } else if (knob.kind == Knob::Kind::point) {
        canvas.AddCircleFilled(at, radius + px(1.5F), dark_rim, 12);
        canvas.AddCircleFilled(at, radius, color, 12);
    } else {
        canvas.AddCircleFilled(at, radius + px(0.5F), dark_rim, 12);
        canvas.AddCircle(at, radius - px(1), color, 12, px(1.5F));
    }
}

ImU32 continuity_color(Continuity continuity) {
    return continuity >= Continuity::g2   ? theme::good
           : continuity >= Continuity::g1 ? theme::warning
                                          : theme::error;
}

}  // namespace

void paint_picture(const Picture& picture, ImVec2 min, ImVec2 max) {
    ImGui::GetWindowDrawList()->AddImage((ImTextureID)std::uintptr_t{picture.texture()}, min, max);
}

void paint_pill(ImVec2 place, ImVec2 anchor, std::string_view text, ImU32 color) {
    const ImVec2 padding(std::round(ImGui::GetFontSize() * 0.4F), px(2));
    const ImVec2 size = ImVec2(text_width(text), ImGui::GetFontSize()) + padding * 2;
    const ImVec2 corner(std::round(place.x - size.x * anchor.x),
                        std::round(place.y - size.y * anchor.y));
    ImGui::GetWindowDrawList()->AddRectFilled(corner, corner + size, theme::overlay, px(4));
    paint_text(corner + padding, text, color);
}

void paint_gizmo(const ViewportState& state, GizmoMode mode, std::span<const GizmoShape> shapes,
                 std::optional<GizmoPart> lit, bool dragging) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    std::vector<ImVec2> points;
    for (const GizmoShape& shape : shapes) {
        if (dragging && shape.part != lit) {
            continue;
        }
        points.clear();
        for (const Vec2& point : shape.points) {
            points.push_back(state.to_screen(point));
        }
        const auto part = static_cast<std::size_t>(shape.part);
        const ImU32 own = shape.part == GizmoPart::middle ? theme::text : theme::axes.at(part % 3);
        const ImU32 color = shape.part == lit ? theme::selected : own;
        const int count = static_cast<int>(points.size());
        if (shape.filled) {
            canvas.AddConvexPolyFilled(points.data(), count, theme::fade(color, 0.45F));
            canvas.AddPolyline(points.data(), count, color, ImDrawFlags_Closed, px(1.25F));
        } else if (count == 1) {
            canvas.AddCircle(points[0], px(8), dark_rim, 24, px(3));
            canvas.AddCircle(points[0], px(8), color, 24, px(1.5F));
        } else {
            const float width = px(shape.part == GizmoPart::middle ? 1.5F : 2.5F);
            canvas.AddPolyline(points.data(), count, theme::fade(dark_rim, 0.6F), 0, width + px(2));
            canvas.AddPolyline(points.data(), count, color, 0, width);
        }
        if (count == 2) {
            paint_axis_tip(canvas, mode, points[0], points[1], color);
        }
        if (probing()) {
            landmark(fmt::format("gizmo {}", gizmo_part_names.at(part)),
                     shape.filled ? (points[0] + points[2]) * 0.5F
                                  : points[count == 2 ? 1 : points.size() * 3 / 8]);
        }
    }
}

void paint_drag_reading(const GizmoDrag& drag, const View& view) {
    const GizmoChange& change = drag.change();
    std::string text;
    if (drag.gizmo().mode == GizmoMode::rotate) {
        text = fmt::format("{:.1f}°", change.degrees);
    } else if (drag.gizmo().mode == GizmoMode::scale) {
        text = fmt::format("× {:.2f}", change.factors[static_cast<int>(drag.part()) % 3]);
    } else {
        // As many decimals as one pixel of dragging can change.
        const double digits = std::ceil(-std::log10(view.pixel_length(drag.gizmo().origin)));
        const int decimals = static_cast<int>(std::clamp(digits, 0.0, 9.0));
        const Vec3 along = glm::transpose(drag.gizmo().axes) * change.offset;
        for (int i = 0; i < 3; ++i) {
            if (std::abs(along[i]) >= 0.5 * std::pow(10.0, -decimals)) {
                text += fmt::format("{}{} {:+.{}f}", text.empty() ? "" : "   ", "XYZ"[i], along[i],
                                    decimals);
            }
        }
    }
    if (!text.empty()) {
        paint_pill(ImGui::GetMousePos() + px(16, 18), {0, 0}, text);
    }
}

void paint_knobs(const ViewportState& state, const View& view, std::span<const Knob> knobs,
                 const Knob* lit) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    // One knob to a small cell of the screen bounds the painting, however many there are.
    const float cell = px(knobs.size() > 1000 ? 10.0F : 2.0F);
    std::unordered_set<int> taken;
    for (const bool selected : {false, true}) {
        taken.clear();
        for (const Knob& knob : knobs) {
            const auto at =
                knob.selected == selected ? state.to_screen(view, knob.position) : std::nullopt;
            if (!at) {
                continue;
            }
            const int place = static_cast<int>(at->y / cell) << 15 | static_cast<int>(at->x / cell);
            if (taken.insert(place).second || &knob == lit) {
                paint_knob(canvas, knob, *at, &knob == lit, knobs.size() > most_large_knobs);
            }
            if (probing()) {
                const auto kind = static_cast<std::size_t>(knob.kind);
                landmark(fmt::format("viewport {} {}", knob_kind_names.at(kind), knob.index), *at);
            }
        }
    }
}

void paint_joints(const ViewportState& state, const View& view,
                  std::vector<PathGuides::Joint> joints) {
    // From the left, which keeps a shared label clear of the axes and the inset.
    std::ranges::sort(joints, {}, [&](const PathGuides::Joint& joint) {
        return std::pair(joint.continuity, view.project(joint.position).value_or(Vec2(0)).x);
    });
    const auto count_of = [&](Continuity continuity) {
        return std::ranges::equal_range(joints, continuity, {}, &PathGuides::Joint::continuity)
            .size();
    };
    std::vector<ImVec2> placed;
    std::optional<Continuity> told;
    std::size_t dots = 0;
    ImGui::PushFont(theme::small_font());
    for (const PathGuides::Joint& joint : joints) {
        const auto at = state.to_screen(view, joint.position);
        if (!at) {
            continue;
        }
        if (++dots > most_joint_dots) {
            break;
        }
        const ImU32 color = continuity_color(joint.continuity);
        ImGui::GetWindowDrawList()->AddCircleFilled(*at, px(3.5F), dark_rim, 8);
        ImGui::GetWindowDrawList()->AddCircleFilled(*at, px(2.5F), color, 8);
        const auto overlaps = [&](const ImVec2& other) {
            return std::abs(other.x - at->x) < px(32) && std::abs(other.y - at->y) < px(22);
        };
        if (told == joint.continuity || std::ranges::any_of(placed, overlaps)) {
            continue;
        }
        std::string label(word_for(joint.continuity));
        const std::size_t alike = count_of(joint.continuity);
        if (alike > most_labels_alike && 2 * alike > joints.size()) {
            label += fmt::format(" at {}{} joints", alike == joints.size() ? "all " : "", alike);
            told = joint.continuity;
        }
        const bool leftwards = at->x - state.corner.x > state.size().x - text_width(label) - px(24);
        paint_pill(*at + px(leftwards ? -7 : 7, -6), {leftwards ? 1.0F : 0.0F, 1}, label, color);
        placed.push_back(*at);
    }
    ImGui::PopFont();
}

}  // namespace keyline
