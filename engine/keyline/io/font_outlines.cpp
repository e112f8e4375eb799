#include <keyline/io/font_outlines.hpp>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/core.h>
#include <ft2build.h>
#include FT_FREETYPE_H

#include <keyline/base/built_in.hpp>
#include <keyline/base/error.hpp>
#include <keyline/base/limits.hpp>
#include <keyline/base/text.hpp>
#include <keyline/io/files.hpp>

namespace keyline {
namespace {

constexpr double spaces_in_a_tab = 4;

/// A point of a glyph's contour, in font units.
struct ContourPoint {
    Vec3 position;
    bool on_curve;
};

/// TrueType leaves out an on-curve point that lies midway between two others. This puts those
/// back, and starts the contour on the curve.
std::vector<ContourPoint> spelled_out(const FT_Outline& outline, int first, int last) {
    const auto position = [&](int i) { return Vec3(outline.points[i].x, outline.points[i].y, 0); };
    const auto tag = [&](int i) { return FT_CURVE_TAG(outline.tags[i]); };
    std::vector<ContourPoint> points;
    for (int i = first; i <= last; ++i) {
        const int next = i == last ? first : i + 1;
        points.push_back({position(i), tag(i) == FT_CURVE_TAG_ON});
        if (tag(i) == FT_CURVE_TAG_CONIC && tag(next) == FT_CURVE_TAG_CONIC) {
            points.push_back({(position(i) + position(next)) / 2.0, true});
        }
    }
    std::ranges::rotate(points, std::ranges::find_if(points, &ContourPoint::on_curve));
    return points;
}

/// A path has one degree, so the straight stretches of a contour are raised to that of its curves.
Path contour_path(const FT_Outline& outline, int first, int last) {
    const bool cubic = std::any_of(outline.tags + first, outline.tags + last + 1, [](auto tag) {
        return FT_CURVE_TAG(tag) == FT_CURVE_TAG_CUBIC;
    });
    Path path{.type = PathType::bezier, .closed = true, .degree = cubic ? 3 : 2};
    const std::vector<ContourPoint> points = spelled_out(outline, first, last);
    for (std::size_t i = 0; i < points.size(); ++i) {
        const ContourPoint& here = points[i];
        const ContourPoint& next = points[(i + 1) % points.size()];
        const bool straight = here.on_curve && next.on_curve;
        if (straight && here.position == next.position) {
            continue;
        }
        path.points.push_back(here.position);
        for (int k = 1; straight && k < path.degree; ++k) {
            path.points.push_back(glm::mix(here.position, next.position, 1.0 * k / path.degree));
        }
    }
    return path;
}

/// A font file opened for its unscaled, unhinted outlines.
class OutlineFont {
public:
    explicit OutlineFont(const std::filesystem::path& file)
        : name_(file.empty() ? "the built-in font"
                             : fmt::format("the font \"{}\"", file.filename().string())) {
        std::string_view content = built_in_font();
        if (!file.empty()) {
            bytes_ = read_font(file);
            content = {reinterpret_cast<const char*>(bytes_.data()), bytes_.size()};
        }
        FT_Library library = nullptr;
        if (FT_Init_FreeType(&library) != 0) {
            throw Error("FreeType could not start");
        }
        library_.reset(library);
        if (FT_New_Memory_Face(library, reinterpret_cast<const FT_Byte*>(content.data()),
                               static_cast<FT_Long>(content.size()), 0, &face_) != 0 ||
            !FT_IS_SCALABLE(face_) || face_->units_per_EM == 0) {
            throw Error(fmt::format("{} is not a TrueType or OpenType font with outlines", name_));
        }
    }

    [[nodiscard]] double em() const { return face_->units_per_EM; }
    [[nodiscard]] double line_height() const { return std::max<double>(face_->height, em()); }

    /// Adds the contours of one line that starts at the origin, and returns its width.
    double set_line(std::u32string_view line, std::vector<Path>& contours) {
        double pen = 0;
        FT_UInt previous = 0;
        for (const char32_t code : line) {
            const FT_UInt glyph = load(code == U'\t' ? U' ' : code);
            FT_Vector kerning{};
            if (previous != 0 &&
                FT_Get_Kerning(face_, previous, glyph, FT_KERNING_UNSCALED, &kerning) == 0) {
                pen += static_cast<double>(kerning.x);
            }
            add_contours(pen, contours);
            pen += static_cast<double>(face_->glyph->advance.x) *
                   (code == U'\t' ? spaces_in_a_tab : 1);
            previous = glyph;
        }
        return pen;
    }

private:
    static Bytes read_font(const std::filesystem::path& file) {
        try {
            return read_file(file);
        } catch (const Error& error) {
            throw Error(fmt::format("the font \"{}\" {}", file.string(), error.message().cause));
        }
    }

    FT_UInt load(char32_t code) {
        const FT_UInt glyph = FT_Get_Char_Index(face_, code);
        if (glyph == 0 || FT_Load_Glyph(face_, glyph, FT_LOAD_NO_SCALE) != 0 ||
            face_->glyph->format != FT_GLYPH_FORMAT_OUTLINE) {
            std::string letter;
            append_utf8(letter, code);
            throw Error(fmt::format("{} has no glyph for \"{}\" (U+{:04X})", name_, letter,
                                    static_cast<std::uint32_t>(code)));
        }
        return glyph;
    }

    void add_contours(double pen, std::vector<Path>& contours) {
        const FT_Outline& outline = face_->glyph->outline;
        int first = 0;
        for (const int last : std::span(outline.contours, outline.contours + outline.n_contours)) {
            Path path = contour_path(outline, first, last);
            first = last + 1;
            // A contour of one point is an anchor for hinting, and draws nothing.
            if (path.points.size() <= static_cast<std::size_t>(path.degree)) {
                continue;
            }
            point_count_ += path.points.size();
            limits::enforce(point_count_, limits::control_points,
                            "points in the letters of a text");
            for (Vec3& point : path.points) {
                point.x += pen;
            }
            validate(path);
            contours.push_back(std::move(path));
        }
    }

    std::string name_;
    Bytes bytes_;
    std::unique_ptr<FT_LibraryRec_, decltype(&FT_Done_FreeType)> library_{nullptr,
                                                                          FT_Done_FreeType};
    FT_Face face_ = nullptr;  ///< freed with the library
    std::size_t point_count_ = 0;
};

double share_left_of_origin(TextAlign align) {
    return align == TextAlign::left ? 0 : (align == TextAlign::center ? 0.5 : 1);
}

}  // namespace

std::vector<Path> text_outlines(const Text& text) {
    std::u32string codes = decode_utf8(text.string);
    limits::enforce(codes.size(), limits::control_points, "characters");
    std::erase(codes, U'\r');

    OutlineFont font(text.font);
    std::vector<Path> contours;
    double baseline = 0;
    for (std::size_t start = 0; start < codes.size();) {
        const std::size_t end = std::min(codes.find(U'\n', start), codes.size());
        const std::size_t first = contours.size();
        const double width =
            font.set_line(std::u32string_view(codes).substr(start, end - start), contours);
        const Vec3 offset(-width * share_left_of_origin(text.align), baseline, 0);
        for (Path& contour : std::span(contours).subspan(first)) {
            for (Vec3& point : contour.points) {
                point = (point + offset) * (text.size / font.em());
            }
        }
        baseline -= font.line_height();
        start = end + 1;
    }
    return contours;
}

}  // namespace keyline
