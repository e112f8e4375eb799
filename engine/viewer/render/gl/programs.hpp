// Shaders are compiled for just the features that a draw uses, since a software rasteriser pays for
// both sides of every branch.
#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>

#include <glad/gl.h>

#include <keyline/base/math.hpp>

namespace keyline {

/// Each is a macro in the shaders, in capitals, that is 0 or 1.
namespace feature {
enum Bit : std::uint32_t {
    color_map = 1U << 0U,  ///< the five maps come first, in the order of their texture units
    metal_map = 1U << 1U,
    normal_map = 1U << 2U,
    occlusion_map = 1U << 3U,
    emissive_map = 1U << 4U,
    normals = 1U << 5U,
    tangents = 1U << 6U,
    vertex_colors = 1U << 7U,
    skinned = 1U << 8U,
    eight_joints = 1U << 9U,
    morphed = 1U << 10U,
    morphed_normals = 1U << 11U,
    masked = 1U << 12U,
    blended = 1U << 13U,
    revealed = 1U << 14U,
    unlit = 1U << 15U,
    glossy = 1U << 16U,
    fog = 1U << 17U,
    picking = 1U << 18U,
    rimmed = 1U << 19U,
    floor = 1U << 20U,
    solid = 1U << 21U,
    grid = 1U << 22U,
    transparent = 1U << 23U,
};
}  // namespace feature

using Features = std::uint32_t;

constexpr Features features_if(bool wanted, Features features) {
    return wanted ? features : 0;
}

enum class Shader : std::uint8_t { shaded, plain, backdrop, line, outline, smooth_edges, resolve };

struct ShaderVariant {
    Shader shader = Shader::plain;
    Features features = 0;
    int suns = 0;
    int lamps = 0;
    int shadow_taps = 0;
    int samples = 0;  ///< of the picture that is resolved

    auto operator<=>(const ShaderVariant&) const = default;
};

/// A linked program. Setting a uniform needs it to be in use, and passes over one that it lacks.
class Program {
public:
    /// Throws an Error with the driver's log if that refuses it.
    explicit Program(const ShaderVariant& variant);
    ~Program();
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;

    void use() const { glUseProgram(name_); }

    void set(std::string_view uniform, int value);
    void set(std::string_view uniform, float value);
    void set(std::string_view uniform, const glm::vec2& value);
    void set(std::string_view uniform, const glm::vec3& value);
    void set(std::string_view uniform, const glm::vec4& value);
    void set(std::string_view uniform, const glm::mat3& value);
    void set(std::string_view uniform, std::span<const int> values);
    void set(std::string_view uniform, std::span<const glm::vec3> values);
    void set(std::string_view uniform, std::span<const glm::mat3> values);

private:
    GLint location(std::string_view uniform);

    GLuint name_;
    std::map<std::string, GLint, std::less<>> locations_;
};

class ProgramCache {
public:
    /// Puts the variant in use, compiling it the first time.
    Program& use(const ShaderVariant& variant);

private:
    std::map<ShaderVariant, Program> programs_;
};

}  // namespace keyline
