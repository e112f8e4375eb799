#include "viewer/render/output/frame_source.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include <keyline/pose/bounds.hpp>

namespace keyline {
namespace {

/// Lines have their own widths in a picture of up to this many rows, and grow with it beyond.
constexpr float plain_line_rows = 720;

View turned_about(View view, const Vec3& pivot, double turns) {
    const Quat turn = glm::angleAxis(2 * std::numbers::pi * turns, Vec3(0, 1, 0));
    view.eye = pivot + turn * (view.eye - pivot);
    view.rotation = turn * view.rotation;
    return view;
}

/// `view`, which frames `box`, backed away until it would do so from every side.
View framed_all_round(View view, const Box& box, const Vec3& pivot) {
    constexpr int sides = 36;
    View widest = view;
    for (int side = 1; side < sides; ++side) {
        const double turns = static_cast<double>(side) / sides;
        const View other =
            turned_about(frame_box(turned_about(view, pivot, turns), box), pivot, -turns);
        if (glm::distance(other.eye, pivot) > glm::distance(widest.eye, pivot)) {
            widest.eye = other.eye;
        }
        widest.half_height = std::max(widest.half_height, other.half_height);
    }
    return widest;
}

/// `view`, a perspective one, moved until `box` is as large as it can be and in the middle. Aiming
/// at the box's centre wastes room, since its near side looks larger than its far one.
View framed_tightly(View view, const Box& box) {
    constexpr double filled = 0.92;
    const Vec2 slope = view.half_extent(1) * filled;
    // In the view's axes, the least of x + slope z and of -x + slope z that the eye may have.
    Vec2 high(-infinity);
    Vec2 low(-infinity);
    for (int i = 0; i < 8; ++i) {
        const Vec3 corner = glm::conjugate(view.rotation) * (box.corner(i) - box.center());
        high = glm::max(high, slope * corner.z + Vec2(corner));
        low = glm::max(low, slope * corner.z - Vec2(corner));
    }
    const Vec2 distance = (high + low) / (2.0 * slope);
    view.eye =
        box.center() + view.rotation * Vec3((high - low) / 2.0, std::max(distance.x, distance.y));
    return view;
}

/// The mean of several pictures as a film would take it: in linear light, weighted by opacity.
class Exposure {
public:
    Exposure() {
        for (std::size_t level = 0; level < light_.size(); ++level) {
            const auto light_of = [](double steps) { return srgb_to_linear(Vec3(steps / 255)).x; };
            light_[level] = static_cast<float>(light_of(static_cast<double>(level)));
            limits_[level] = static_cast<float>(light_of(static_cast<double>(level) + 0.5));
        }
    }

    void add(const Bitmap& bitmap) {
        sums_.resize(bitmap.pixels.size(), glm::vec4(0));
        for (std::size_t i = 0; i < sums_.size(); ++i) {
            const glm::u8vec4 pixel = bitmap.pixels[i];
            sums_[i] += glm::vec4(light_[pixel.r], light_[pixel.g], light_[pixel.b], 1) *
                        static_cast<float>(pixel.a);
        }
        ++count_;
    }

    [[nodiscard]] Bitmap mean(PixelSize size) const {
        const auto level = [&](float light) {
            return std::lower_bound(limits_.begin(), limits_.end() - 1, light) - limits_.begin();
        };
        Bitmap bitmap(size.width, size.height);
        for (std::size_t i = 0; i < sums_.size(); ++i) {
            if (const glm::vec4& sum = sums_[i]; sum.a > 0) {
                bitmap.pixels[i] = {level(sum.r / sum.a), level(sum.g / sum.a),
                                    level(sum.b / sum.a), std::lround(sum.a / count_)};
            }
        }
        return bitmap;
    }

private:
    std::array<float, 256> light_{};
    std::array<float, 256> limits_{};  ///< the most light that rounds to each level
    std::vector<glm::vec4> sums_;
    float count_ = 0;
};

}  // namespace

FrameSource::FrameSource(const Scene& scene, RenderPlan plan)
    : plan_(std::move(plan)), evaluator_(scene, plan_.request.clips) {
    RenderRequest& request = plan_.request;
    request.options.line_scale *=
        std::max(1.0F, static_cast<float>(request.size.height) / plain_line_rows);
    const bool framed = request.camera == no_id && !request.view;
    Box subject;
    if (framed || request.turntable) {
        subject = BoundsCache(geometry_).over_clip(evaluator_);
        pivot_ = subject.empty() ? Vec3(0) : subject.center();
    }
    view_ = framed ? framing_view(subject) : request.view.value_or(View());
    view_.size = request.size;
}

View FrameSource::framing_view(const Box& subject) const {
    const RenderRequest& request = plan_.request;
    const NamedView name = request.named_view.value_or(NamedView::whole);
    View view = default_view(subject, request.size);
    if (const std::optional<StartView>& start = evaluator_.scene().stage->view) {
        view.eye = start->eye;
        view.rotation = level_gaze(start->target - start->eye);
        if (name == NamedView::start) {
            return view;
        }
    }
    if (name != NamedView::whole && name != NamedView::start) {
        view.projection = Projection::orthographic;
        view.rotation = level_gaze(
            -Vec3(name == NamedView::side, name == NamedView::top, name == NamedView::front));
    }
    view = frame_box(view, subject);
    if (request.turntable) {
        return framed_all_round(view, subject, pivot_);
    }
    const bool solid = !subject.empty() && glm::length(subject.size()) > 0;
    return solid && view.perspective() ? framed_tightly(view, subject) : view;
}

Bitmap FrameSource::draw_instant(double seconds) {
    const RenderRequest& request = plan_.request;
    double time = seconds;
    if (request.time && request.turntable && plan_.kind != OutputKind::picture) {
        time = *request.time;
    } else if (request.loops > 1 && plan_.clip_seconds > 0) {
        time -= plan_.clip_seconds * std::floor(seconds / plan_.clip_seconds);
    }
    const Pose& pose = evaluator_.evaluate(time);
    View view = view_;
    if (request.camera != no_id) {
        view = camera_view(pose.camera(request.camera), pose.world(request.camera), request.size);
    }
    if (request.turntable) {
        view = turned_about(view, pivot_, -seconds / plan_.whole_seconds);
    }
    renderer_.draw(picture_, evaluator_.scene(), pose, view, request.options);
    return picture_.read();
}

Bitmap FrameSource::draw(std::int64_t frame, const Progress& progress) {
    const RenderRequest& request = plan_.request;
    const bool one_time = request.time && (!request.turntable || plan_.kind == OutputKind::picture);
    const double seconds = one_time ? *request.time : static_cast<double>(frame) / *request.fps;
    if (request.blur_samples <= 1) {
        return draw_instant(seconds);
    }
    Exposure exposure;
    for (int sample = 0; sample < request.blur_samples; ++sample) {
        const double part = (sample + 0.5) / request.blur_samples;
        exposure.add(draw_instant(seconds + (part - 0.5) * request.shutter / *request.fps));
        report(progress, part);
    }
    return exposure.mean(request.size);
}

}  // namespace keyline
