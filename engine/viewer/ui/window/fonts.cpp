#include "viewer/ui/window/fonts.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <optional>

#include <fontconfig/fontconfig.h>
#include <imgui_freetype.h>

#include <keyline/base/built_in.hpp>
#include <keyline/base/text.hpp>

namespace keyline {

/// Built in by CMake.
std::string_view font_file(std::string_view name);

namespace {

/// Latin-1, a little Greek, dashes and quotes, arrows, and the signs of mathematics.
constexpr std::array<ImWchar, 15> first_glyphs{0x20,   0xFF,   0x391,  0x3C9,  0x2013,
                                               0x203A, 0x2190, 0x2195, 0x2212, 0x221E,
                                               0x2248, 0x2248, 0x2260, 0x2265, 0};
constexpr std::array<ImWchar, 3> icon_glyphs{0xF000, 0xF2D4, 0};

bool in_glyph_ranges(const ImWchar* ranges, char32_t code) {
    for (; ranges[0] != 0; ranges += 2) {
        if (code >= ranges[0] && code <= ranges[1]) {
            return true;
        }
    }
    return false;
}

void add_glyph(std::vector<ImWchar>& ranges, char32_t code) {
    if (ranges.empty()) {
        ranges.push_back(0);
    }
    ranges.insert(ranges.end() - 1, 2, static_cast<ImWchar>(code));
}

/// ImGui only reads the data, for all that it asks for a pointer to write through.
ImFont* add_built_in_font(std::string_view data, float size, ImFontConfig config,
                          const ImWchar* ranges) {
    config.FontDataOwnedByAtlas = false;
    return ImGui::GetIO().Fonts->AddFontFromMemoryTTF(
        const_cast<char*>(data.data()), static_cast<int>(data.size()), size, &config, ranges);
}

}  // namespace

void Fonts::note(std::string_view text) {
    if (std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; })) {
        return;
    }
    for (const char32_t code : decode_utf8(text)) {
        if (code >= 0x80 && code <= IM_UNICODE_CODEPOINT_MAX &&
            !in_glyph_ranges(first_glyphs.data(), code) &&
            !in_glyph_ranges(icon_glyphs.data(), code) && seen_.insert(code).second) {
            wanted_.push_back(code);
        }
    }
}

void Fonts::find_faces() {
    const std::unique_ptr<FcPattern, void (*)(FcPattern*)> pattern(
        FcNameParse(reinterpret_cast<const FcChar8*>("sans-serif")), FcPatternDestroy);
    FcConfigSubstitute(nullptr, pattern.get(), FcMatchPattern);
    FcDefaultSubstitute(pattern.get());
    FcResult result{};
    const std::unique_ptr<FcFontSet, void (*)(FcFontSet*)> faces(
        FcFontSort(nullptr, pattern.get(), FcTrue, nullptr, &result), FcFontSetDestroy);

    for (int index = 0; faces && index < faces->nfont; ++index) {
        const FcPattern* face = faces->fonts[index];
        FcCharSet* covered = nullptr;
        FcChar8* file = nullptr;
        FcBool outline = FcFalse;
        int number = 0;
        FcPatternGetCharSet(face, FC_CHARSET, 0, &covered);
        FcPatternGetString(face, FC_FILE, 0, &file);
        FcPatternGetBool(face, FC_OUTLINE, 0, &outline);
        FcPatternGetInteger(face, FC_INDEX, 0, &number);
        if (covered == nullptr || file == nullptr || outline == FcFalse) {
            continue;
        }
        std::erase_if(wanted_, [&](char32_t code) {
            const bool has = FcCharSetHasChar(covered, code) != FcFalse;
            if (has) {
                add_glyph(fallbacks_[{reinterpret_cast<const char*>(file), number}], code);
            }
            return has;
        });
    }
    wanted_.clear();
}

ImFont* Fonts::add(std::string_view data, float size) {
    size = std::round(size);
    ImFont* font = add_built_in_font(data, size, {}, ranges_.data());

    ImFontConfig merged;
    merged.MergeMode = true;
    for (const auto& [face, ranges] : fallbacks_) {
        merged.FontNo = face.second;
        ImGui::GetIO().Fonts->AddFontFromFileTTF(face.first.c_str(), size, &merged, ranges.data());
    }
    merged.FontNo = 0;
    merged.GlyphMinAdvanceX = size;
    merged.FontBuilderFlags = ImGuiFreeTypeBuilderFlags_NoHinting;
    add_built_in_font(font_file("forkawesome-webfont.ttf"), std::round(size * 0.82F), merged,
                      icon_glyphs.data());
    return font;
}

void Fonts::build(float scale) {
    if (ranges_.empty()) {
        ranges_.assign(first_glyphs.begin(), first_glyphs.end());
    }
    if (outdated()) {
        for (const char32_t code : wanted_) {
            add_glyph(ranges_, code);
        }
        find_faces();
    }
    ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
    atlas.Clear();
    atlas.FontBuilderIO = ImGuiFreeType::GetBuilderForFreeType();
    atlas.FontBuilderFlags = ImGuiFreeTypeBuilderFlags_LightHinting;
    add(built_in_font(), 16 * scale);
    bold = add(font_file("Inter-SemiBold.otf"), 16 * scale);
    small = add(built_in_font(), 13.4F * scale);
    atlas.Build();
}

}  // namespace keyline
