#include "viewer/render/renderer.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include <keyline/base/limits.hpp>
#include <keyline/pose/bounds.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/render/depth_fit.hpp"
#include "viewer/render/gl/driver.hpp"
#include "viewer/render/lighting.hpp"
#include "viewer/render/passes/backdrop.hpp"
#include "viewer/render/passes/layers.hpp"
#include "viewer/render/passes/line_pass.hpp"
#include "viewer/render/scene_lines.hpp"

namespace keyline {
namespace {

struct QualityLevel {
    double resolution;
    int samples;
    int shadow_taps;
    int shadow_side;
    bool fine;
};

/// In the order of Quality.
constexpr std::array quality_levels{
    QualityLevel{0.6, 0, 1, 1024, false}, QualityLevel{1, 0, 1, 2048, false},
    QualityLevel{1, 4, 1, 2048, true}, QualityLevel{1, 4, 3, 2048, true}};

constexpr float point_width = 3;
constexpr glm::vec4 highlight_color{1, 0.7, 0.28, 1};
constexpr glm::vec4 wire_color{0.04, 0.05, 0.07, 0.6};

/// All that a picture depends on.
struct PictureContent {
    Revision pose = 0;
    Revision stage = 0;
    View view;
    DrawOptions options;
    std::vector<Revision> ghosts;

    bool operator==(const PictureContent&) const = default;
};

/// What the passes of one picture share.
struct FrameToDraw {
    const Pose& pose;
    const DrawOptions& options;
    const QualityLevel& level;
    const Lens& lens;
    const Backdrop& backdrop;
};

}  // namespace

struct Picture::State {
    Layers layers;
    std::optional<PictureContent> content;
};

Picture::Picture() = default;
Picture::~Picture() = default;

std::uint32_t Picture::texture() const {
    return state_ && state_->content ? state_->layers.texture().name() : 0;
}

Bitmap Picture::read() const {
    return texture() == 0 ? Bitmap() : state_->layers.read();
}

struct Renderer::State {
    explicit State(GeometryCache& cache) : geometry(cache), bounds(cache), parts(cache, warnings) {}

    void update_list(const Scene& scene, const Pose& pose);
    void update_floor(const Scene& scene);
    void update_shadows(const Pose& pose, int side);
    void update_ghosts(const DrawOptions& options);
    void draw_meshes(const FrameToDraw& frame, bool blended);
    void draw_backdrop(const FrameToDraw& frame);
    void draw_ghosts(const FrameToDraw& frame);
    void draw_translucent(const FrameToDraw& frame);
    [[nodiscard]] PixelRect busy_pixels(const FrameToDraw& frame) const;
    void draw_layers(Layers& layers, const FrameToDraw& frame);
    void draw_highlight(Layers& layers, const FrameToDraw& frame);
    void draw(Layers& layers, const Pose& pose, const View& view, const DrawOptions& options);

    GeometryCache& geometry;
    Warnings warnings;
    BoundsCache bounds;
    SceneParts parts;
    ProgramCache programs;
    MeshPass meshes{parts, programs};
    LinePass line_pass;
    SceneLines scene_lines;
    GlVertexArray no_vertices;
    GlBuffer lens_block;
    GlBuffer lighting_block;
    Canvas pick_canvas;

    DrawList list;
    std::optional<std::pair<Revision, Revision>> listed;
    ShadowMap shadows;
    std::optional<std::tuple<std::pair<Revision, Revision>, double, int>> shadowed;
    bool sunny = false;
    std::vector<DrawList> ghost_lists;
    std::vector<GuideLine> lines;

    std::pair<Revision, double> model_bottom{0, 0};
    double floor = 0;
};

void Renderer::State::update_list(const Scene& scene, const Pose& pose) {
    parts.update(scene);
    const std::pair now{parts.revision(), pose.geometry_revision()};
    if (listed != now) {
        listed.reset();
        list.build(parts, pose, bounds);
        listed = now;
    }
    update_floor(scene);
}

/// The floor is at y = 0, unless an opened glTF reaches below that as it was read. Neither time nor
/// an edit moves it.
void Renderer::State::update_floor(const Scene& scene) {
    floor = 0;
    if (!scene.source || scene.stage->ground) {
        return;
    }
    const Scene& original = scene.source->original;
    if (model_bottom.first != original.nodes.revision()) {
        Evaluator at_rest(original, {});
        const Box box = exact_bounds(at_rest.evaluate(0), geometry);
        model_bottom = {original.nodes.revision(), std::isfinite(box.min.y) ? box.min.y : 0};
    }
    floor = std::min(model_bottom.second, 0.0);
}

void Renderer::State::update_shadows(const Pose& pose, int side) {
    const std::optional<Vec3> sun = shadow_sun(pose, parts.lights);
    const double lowest = pose.scene().stage->floor ? floor : -infinity;
    const std::tuple now{*listed, lowest, side};
    sunny = sun.has_value();
    if (sun && shadowed != now) {
        shadowed.reset();
        shadows.draw(meshes, list, pose, *sun, lowest, side, parts.revision());
        shadowed = now;
    }
}

void Renderer::State::update_ghosts(const DrawOptions& options) {
    ghost_lists.resize(options.ghosts.size());
    for (std::size_t i = 0; i < ghost_lists.size(); ++i) {
        const Ghost& ghost = options.ghosts[i];
        std::vector<NodeId> nodes = ghost.nodes;
        std::ranges::sort(nodes);
        const auto wanted = [&](NodeId node) { return std::ranges::binary_search(nodes, node); };
        ghost_lists[i].build(parts, *ghost.pose, bounds, wanted);
        add_ghost_bones(parts, *ghost.pose, ghost.color, wanted, lines);
    }
}

void Renderer::State::draw_meshes(const FrameToDraw& frame, bool blended) {
    glEnable(GL_DEPTH_TEST);
    glPointSize(point_width * frame.options.line_scale);
    // Faces step back for their edges to show.
    set_enabled(GL_POLYGON_OFFSET_FILL, frame.options.wireframe);
    glPolygonOffset(1, 2);
    meshes.draw(list, frame.pose, frame.lens,
                {.role = MeshRole::shaded,
                 .lighting = frame.backdrop.lighting,
                 .fine = frame.level.fine,
                 .wanted = [&](const DrawItem& item) {
                     return ((item.features & feature::blended) != 0) == blended;
                 }});
    glDisable(GL_POLYGON_OFFSET_FILL);
}

void Renderer::State::draw_backdrop(const FrameToDraw& frame) {
    glDisable(GL_BLEND);
    glBindVertexArray(no_vertices.name());
    frame.backdrop.draw(programs);
}

/// Each shows its nearest surface alone, and gives way to a mesh in the very same place.
void Renderer::State::draw_ghosts(const FrameToDraw& frame) {
    glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(2, 8);
    for (const bool depth_only : {true, false}) {
        const GLboolean colored = depth_only ? GL_FALSE : GL_TRUE;
        glColorMask(colored, colored, colored, colored);
        glDepthMask(depth_only ? GL_TRUE : GL_FALSE);
        for (std::size_t i = 0; i < ghost_lists.size(); ++i) {
            const Ghost& ghost = frame.options.ghosts[i];
            meshes.draw(ghost_lists[i], *ghost.pose, frame.lens,
                        {.role = MeshRole::ghost, .ink = ghost.color, .fine = frame.level.fine});
        }
    }
    glDisable(GL_POLYGON_OFFSET_FILL);
}

/// All that goes over the opaque meshes and the backdrop.
void Renderer::State::draw_translucent(const FrameToDraw& frame) {
    draw_meshes(frame, true);
    if (frame.options.wireframe) {
        glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
        meshes.draw(list, frame.pose, frame.lens, {.ink = wire_color, .fine = frame.level.fine});
        glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    }
    line_pass.draw(programs, lines, frame.lens, frame.options.line_scale);
    if (!ghost_lists.empty()) {
        draw_ghosts(frame);
    }
}

/// Holds all but the backdrop.
PixelRect Renderer::State::busy_pixels(const FrameToDraw& frame) const {
    Box box = list.bounds();
    for (const DrawList& ghosts : ghost_lists) {
        box.extend(ghosts.bounds());
    }
    float width = point_width;
    for (const GuideLine& line : lines) {
        box.extend(line.from);
        box.extend(line.to);
        width = std::max(width, line.width);
    }
    return box.empty() ? PixelRect()
                       : frame.lens.cover(corners_of(box), width * frame.options.line_scale + 2);
}

void Renderer::State::draw_layers(Layers& layers, const FrameToDraw& frame) {
    const int samples = std::min({frame.level.samples, gl_integer(GL_MAX_COLOR_TEXTURE_SAMPLES),
                                  gl_integer(GL_MAX_DEPTH_TEXTURE_SAMPLES)});
    layers.bind(frame.lens.view().size);
    if (samples <= 1) {
        // After the opaque meshes, the backdrop is shaded only where it shows.
        layers.set_smoothed(programs, [&] {
            draw_meshes(frame, false);
            draw_backdrop(frame);
            draw_translucent(frame);
        });
        return;
    }
    // The backdrop has no hard edges, so it needs no samples.
    if (frame.options.transparent) {
        glClear(GL_COLOR_BUFFER_BIT);
    }
    draw_backdrop(frame);
    layers.add_multisampled(programs, busy_pixels(frame), samples, [&] {
        draw_meshes(frame, false);
        draw_translucent(frame);
    });
}

void Renderer::State::draw_highlight(Layers& layers, const FrameToDraw& frame) {
    const Scene& scene = frame.pose.scene();
    std::vector<bool> marked(scene.nodes.size());
    for (const NodeId root : frame.options.highlighted) {
        if (root < marked.size() && !marked[root]) {
            for (const NodeId node : subtree(scene, root)) {
                marked[node] = true;
            }
        }
    }
    const auto wanted = [&](const DrawItem& item) -> bool { return marked[item.part->node]; };
    Box box;
    for (const DrawItem& item : list.items()) {
        if (wanted(item) && frame.lens.sees(item.box)) {
            box.extend(item.box);
        }
    }
    if (box.empty()) {
        return;
    }
    const float width = 1.4F * frame.options.line_scale;
    layers.add_outline(programs, frame.lens.cover(corners_of(box), width + 2), highlight_color,
                       width,
                       [&] { meshes.draw(list, frame.pose, frame.lens, {.wanted = wanted}); });
}

void Renderer::State::draw(Layers& layers, const Pose& pose, const View& view,
                           const DrawOptions& options) {
    const QualityLevel& level = quality_levels.at(static_cast<std::size_t>(options.quality));
    const Scene& scene = pose.scene();
    lines.clear();
    scene_lines.add(parts, pose, options, lines);
    update_ghosts(options);
    lines.insert(lines.end(), options.lines.begin(), options.lines.end());

    DepthFit depths(view);
    depths.add(list);
    for (const DrawList& ghosts : ghost_lists) {
        depths.add(ghosts);
    }
    depths.add(lines);
    const Lens lens(view, depths.range());

    // Shadow casters read the block too, though they use none of it.
    bind_lighting(lighting_block, pose, {}, view, std::nullopt);
    update_shadows(pose, level.shadow_side);
    const std::optional<ShadowFrame> shadow = sunny ? shadows.frame() : std::nullopt;
    ShaderVariant lighting = bind_lighting(lighting_block, pose, parts.lights, view, shadow);
    lighting.shadow_taps = shadow ? level.shadow_taps : 0;
    shadows.bind();
    lens.bind(lens_block, hidden_below(*scene.stage, view));

    const Backdrop backdrop{*scene.stage, options, lens, shadow, floor, list.bounds(), lighting};
    const FrameToDraw frame{pose, options, level, lens, backdrop};
    draw_layers(layers, frame);
    if (!options.highlighted.empty()) {
        draw_highlight(layers, frame);
    }
}

Renderer::Renderer(GeometryCache& geometry) : state_(std::make_unique<State>(geometry)) {
    if (draws_in_software()) {
        keep_freed_memory();
    }
}

Renderer::~Renderer() = default;

bool Renderer::draw(Picture& picture, const Scene& scene, const Pose& pose, const View& view,
                    const DrawOptions& options) {
    PictureContent content{pose.revision(), scene.stage.revision(), view, options};
    for (const Ghost& ghost : options.ghosts) {
        content.ghosts.push_back(ghost.pose->revision());
    }
    if (!picture.state_) {
        picture.state_ = std::make_unique<Picture::State>();
    }
    if (picture.state_->content == content) {
        return false;
    }
    limits::enforce(static_cast<std::size_t>(std::max({view.size.width, view.size.height, 0})),
                    limits::picture_side, "pixels along a picture's side");
    picture.state_->content.reset();

    const double resolution =
        quality_levels.at(static_cast<std::size_t>(options.quality)).resolution;
    const auto scaled = [&](int side) { return std::max(1, static_cast<int>(side * resolution)); };
    View drawn = view;
    drawn.size = {scaled(view.size.width), scaled(view.size.height)};
    DrawOptions adjusted = options;
    adjusted.line_scale *= static_cast<float>(resolution);

    const DrawingScope scope(state_->no_vertices);
    state_->update_list(scene, pose);
    state_->draw(picture.state_->layers, pose, drawn, adjusted);
    picture.state_->content = std::move(content);
    return true;
}

std::optional<PickedSurface> Renderer::pick(const Scene& scene, const Pose& pose, const View& view,
                                            const Vec2& pixel) {
    State& state = *state_;
    const DrawingScope scope(state.no_vertices);
    state.update_list(scene, pose);
    DepthFit depths(view);
    depths.add(state.list);
    const Lens lens(view, depths.range(), pixel);
    lens.bind(state.lens_block, hidden_below(*scene.stage, view));
    bind_lighting(state.lighting_block, pose, {}, view, std::nullopt);

    state.pick_canvas.bind({1, 1}, {.color = GL_RGBA32F, .depth = GL_DEPTH_COMPONENT24});
    glm::vec4 hit(-1);
    glClearBufferfv(GL_COLOR, 0, &hit.x);
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    state.meshes.draw(state.list, pose, lens, {.role = MeshRole::pick});
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT, &hit.x);
    if (hit.w < 0) {
        return std::nullopt;
    }
    return PickedSurface{static_cast<NodeId>(hit.w), Vec3(glm::vec3(view.eye)) + Vec3(hit)};
}

Warnings Renderer::take_warnings() {
    return std::exchange(state_->warnings, {});
}

}  // namespace keyline
