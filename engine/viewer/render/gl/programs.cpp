#include "viewer/render/gl/programs.hpp"

#include <array>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/base/words.hpp>

#include "viewer/render/gl/objects.hpp"

namespace keyline {

/// The content of a file in shaders/, which the build embeds.
std::string_view shader_file(std::string_view name);

namespace {

/// In the order of the bits of `feature::Bit`.
constexpr auto feature_macros =
    word_list("COLOR_MAP", "METAL_MAP", "NORMAL_MAP", "OCCLUSION_MAP", "EMISSIVE_MAP", "NORMALS",
              "TANGENTS", "VERTEX_COLORS", "SKINNED", "EIGHT_JOINTS", "MORPHED", "MORPHED_NORMALS",
              "MASKED", "BLENDED", "REVEALED", "UNLIT", "GLOSSY", "FOG", "PICKING", "RIMMED",
              "FLOOR", "SOLID", "GRID", "TRANSPARENT");
static_assert(feature::transparent == 1U << (feature_macros.size() - 1));

/// In the order of TextureUnit.
constexpr auto sampler_names =
    word_list("color_map", "metal_map", "normal_map", "occlusion_map", "emissive_map", "pose_table",
              "morph_table", "shadow_map", "source");
static_assert(sampler_names.size() == static_cast<std::size_t>(TextureUnit::spare));

/// In the order of Shader.
constexpr auto vertex_files = word_list("mesh.vert", "mesh.vert", "backdrop.vert", "line.vert",
                                        "picture.vert", "picture.vert", "picture.vert");
constexpr auto fragment_files = word_list("shaded.frag", "plain.frag", "backdrop.frag", "line.frag",
                                          "outline.frag", "smooth_edges.frag", "resolve.frag");

std::string shader_source(std::string_view file, const ShaderVariant& variant) {
    std::string source = fmt::format(
        "#version 330 core\n#define SUNS {}\n#define LAMPS {}\n#define SHADOW_TAPS {}\n"
        "#define SAMPLES {}\n",
        variant.suns, variant.lamps, variant.shadow_taps, variant.samples);
    for (std::size_t bit = 0; bit < feature_macros.size(); ++bit) {
        source +=
            fmt::format("#define {} {}\n", feature_macros[bit], (variant.features >> bit) & 1U);
    }
    source += shader_file(file);

    constexpr std::string_view directive = "#include \"";
    for (std::size_t at = 0; (at = source.find(directive, at)) != std::string::npos;) {
        const std::size_t first = at + directive.size();
        const std::size_t end = source.find('"', first);
        source.replace(at, end + 1 - at, shader_file(source.substr(first, end - first)));
    }
    return source;
}

/// Returns what the compiler said.
std::string attach_shader(GLuint program, GLenum stage, const std::string& source) {
    const GLuint shader = glCreateShader(stage);
    const char* text = source.c_str();
    glShaderSource(shader, 1, &text, nullptr);
    glCompileShader(shader);
    std::array<char, 2048> log{};
    glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
    glAttachShader(program, shader);
    glDeleteShader(shader);
    return log.data();
}

void bind_block(GLuint program, const char* name, UniformBlock binding) {
    if (const GLuint index = glGetUniformBlockIndex(program, name); index != GL_INVALID_INDEX) {
        glUniformBlockBinding(program, index, static_cast<GLuint>(binding));
    }
}

}  // namespace

Program::Program(const ShaderVariant& variant) : name_(glCreateProgram()) {
    const std::string_view vertex = vertex_files.at(static_cast<std::size_t>(variant.shader));
    const std::string_view fragment = fragment_files.at(static_cast<std::size_t>(variant.shader));
    std::string said = attach_shader(name_, GL_VERTEX_SHADER, shader_source(vertex, variant));
    said += attach_shader(name_, GL_FRAGMENT_SHADER, shader_source(fragment, variant));
    glLinkProgram(name_);
    GLint linked = GL_FALSE;
    glGetProgramiv(name_, GL_LINK_STATUS, &linked);
    if (linked == GL_FALSE) {
        std::array<char, 2048> log{};
        glGetProgramInfoLog(name_, log.size(), nullptr, log.data());
        glDeleteProgram(name_);
        throw Error(fmt::format("the graphics driver refuses {} with {}: {}{}", vertex, fragment,
                                said, log.data()));
    }
    use();
    for (std::size_t unit = 0; unit < sampler_names.size(); ++unit) {
        set(sampler_names[unit], static_cast<int>(unit));
    }
    bind_block(name_, "Lens", UniformBlock::lens);
    bind_block(name_, "Lighting", UniformBlock::lighting);
}

Program::~Program() {
    glDeleteProgram(name_);
}

GLint Program::location(std::string_view uniform) {
    auto found = locations_.find(uniform);
    if (found == locations_.end()) {
        const std::string name(uniform);
        found = locations_.emplace(name, glGetUniformLocation(name_, name.c_str())).first;
    }
    return found->second;
}

void Program::set(std::string_view uniform, int value) {
    glUniform1i(location(uniform), value);
}

void Program::set(std::string_view uniform, float value) {
    glUniform1f(location(uniform), value);
}

void Program::set(std::string_view uniform, const glm::vec2& value) {
    glUniform2fv(location(uniform), 1, &value.x);
}

void Program::set(std::string_view uniform, const glm::vec3& value) {
    set(uniform, std::span(&value, 1));
}

void Program::set(std::string_view uniform, const glm::vec4& value) {
    glUniform4fv(location(uniform), 1, &value.x);
}

void Program::set(std::string_view uniform, const glm::mat3& value) {
    set(uniform, std::span(&value, 1));
}

void Program::set(std::string_view uniform, std::span<const int> values) {
    glUniform1iv(location(uniform), static_cast<GLsizei>(values.size()), values.data());
}

void Program::set(std::string_view uniform, std::span<const glm::vec3> values) {
    glUniform3fv(location(uniform), static_cast<GLsizei>(values.size()), &values[0].x);
}

void Program::set(std::string_view uniform, std::span<const glm::mat3> values) {
    glUniformMatrix3fv(location(uniform), static_cast<GLsizei>(values.size()), GL_FALSE,
                       &values[0][0].x);
}

Program& ProgramCache::use(const ShaderVariant& variant) {
    Program& program = programs_.try_emplace(variant, variant).first->second;
    program.use();
    return program;
}

}  // namespace keyline
