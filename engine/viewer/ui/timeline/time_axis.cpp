#include "viewer/ui/timeline/time_axis.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

constexpr double shortest_view = 1e-3;
constexpr double longest_view = 1e7;

}  // namespace

bool Strip::take_pointer(const char* id) const {
    ImGui::SetCursorScreenPos(min);
    ImGui::InvisibleButton(id, {std::max(width(), 1.0F), std::max(height(), 1.0F)},
                           ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight |
                               ImGuiButtonFlags_MouseButtonMiddle);
    landmark(id);
    return ImGui::IsItemHovered();
}

float on_screen(double position) {
    return std::isnan(position) ? 0 : static_cast<float>(std::clamp(position, -1e6, 1e6));
}

double round_step(double least) {
    const double power = std::pow(10.0, std::floor(std::log10(least)));
    const double digit = least / power;
    return power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

std::string format_to_step(double number, double step) {
    if (std::abs(number) >= 1e7) {
        return fmt::format("{:.4g}", number);
    }
    const int decimals = std::clamp(static_cast<int>(std::ceil(-std::log10(step) - 1e-6)), 0, 9);
    return fmt::format("{:.{}f}", std::abs(number) < step / 2 ? 0 : number, decimals);
}

void TimeAxis::show(const TimeRange& range) {
    const double middle = (range.start + range.end) / 2;
    const double least = std::max(shortest_view, std::abs(middle) * 1e-9);
    const double half = std::max(std::min(range.length(), longest_view), least) / 2;
    shown = {middle - half, middle + half};
}

void TimeAxis::frame(const TimeRange& range) {
    const double length = range.length() > 0 ? range.length() : 1;
    const double spare = (length - range.length()) / 2;
    const double pixel = length / double{std::max(width - px(84), px(20))};
    show(
        {range.start - spare - double{px(52)} * pixel, range.end + spare + double{px(32)} * pixel});
}

void TimeAxis::zoom(double factor, float x) {
    factor = std::clamp(shown.length() * factor, shortest_view, longest_view) / shown.length();
    const double pivot = time_at(x);
    show({pivot + (shown.start - pivot) * factor, pivot + (shown.end - pivot) * factor});
}

void TimeAxis::pan(float pixels) {
    const double shift = double{pixels} * seconds_per_pixel();
    shown = {shown.start - shift, shown.end - shift};
}

TimeGrid TimeAxis::grid(double fps) const {
    const double least = double{px(64)} * seconds_per_pixel();
    // Frames are divided only once so few are in view that the ruler would be bare.
    const bool whole = shown.length() * fps > 3;
    const double step = std::max(round_step(fps > 0 ? least * fps : least), whole ? 1.0 : 0.0);
    const bool two = std::round(step / std::pow(10.0, std::floor(std::log10(step) + 1e-9))) == 2;
    const double parts = two ? 4 : 5;
    return {fps > 0 ? step / fps : step, static_cast<int>(whole ? std::min(step, parts) : parts)};
}

void paint_key_marks(std::vector<float>& places, float y, float radius, ImU32 color) {
    std::ranges::sort(places);
    const auto alike = [](float a, float b) { return b - a < 0.5F; };
    places.erase(std::unique(places.begin(), places.end(), alike), places.end());
    const float crowded = px(4.5F);
    for (std::size_t first = 0; first < places.size();) {
        std::size_t last = first;
        while (last + 1 < places.size() && places[last + 1] - places[last] < crowded) {
            ++last;
        }
        if (last > first + 1) {
            const float half = radius * 0.55F;
            ImGui::GetWindowDrawList()->AddRectFilled({places[first] - half, y - half},
                                                      {places[last] + half, y + half}, color, half);
        } else {
            last = first;
            const float before = first > 0 ? places[first] - places[first - 1] : 1e6F;
            const float after =
                first + 1 < places.size() ? places[first + 1] - places[first] : 1e6F;
            const float room = std::max(std::min(before, after) * 0.5F, radius * 0.6F);
            paint_diamond({places[first], y}, std::min(radius, room), color);
        }
        first = last + 1;
    }
}

}  // namespace keyline
