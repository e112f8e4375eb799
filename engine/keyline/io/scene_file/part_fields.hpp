// The plain fields of each part of a scene, listed once for both the reader and the writer.
// `for_each_field` calls `visit(name, member)`, or `visit(name, member, rule)`, for each in turn.
#pragma once

#include <cstdint>
#include <type_traits>

#include <keyline/scene/scene.hpp>

namespace keyline {

/// The version of the scene file that is written, and the newest that is read.
inline constexpr std::size_t scene_file_version = 1;

/// What the type of a member does not say about its field.
enum class FieldRule : std::uint8_t {
    none,
    positive,
    color,    ///< `#rrggbb` in sRGB, or linear numbers
    point,    ///< z may be left out
    uniform,  ///< one number may stand for all three
};

template <class Part>
using FieldsOf = std::type_identity<Part>;

void for_each_field(FieldsOf<Object3D> /*part*/, auto&& visit) {
    visit("name", &Object3D::name);
    visit("translation", &Object3D::translation);
    visit("rotation", &Object3D::rotation);
    visit("rotation_order", &Object3D::rotation_order);
    visit("quaternion", &Object3D::quaternion);
    visit("scale", &Object3D::scale, FieldRule::uniform);
    visit("mesh", &Object3D::shape);
    visit("weights", &Object3D::weights);
}

void for_each_field(FieldsOf<Material> /*part*/, auto&& visit) {
    visit("name", &Material::name);
    visit("color", &Material::color, FieldRule::color);
    visit("metallic", &Material::metallic);
    visit("roughness", &Material::roughness);
    visit("emissive", &Material::emissive, FieldRule::color);
    visit("emissive_strength", &Material::emissive_strength);
    visit("unlit", &Material::unlit);
    visit("double_sided", &Material::double_sided);
}

void for_each_field(FieldsOf<Camera> /*part*/, auto&& visit) {
    visit("projection", &Camera::projection);
    visit("focal_length", &Camera::focal_length, FieldRule::positive);
    visit("aspect", &Camera::aspect);
    visit("near", &Camera::near);
    visit("far", &Camera::far);
    visit("xmag", &Camera::xmag);
    visit("ymag", &Camera::ymag);
}

void for_each_field(FieldsOf<Light> /*part*/, auto&& visit) {
    visit("type", &Light::type);
    visit("color", &Light::color, FieldRule::color);
    visit("intensity", &Light::intensity);
    visit("range", &Light::range);
    visit("inner_angle", &Light::inner_angle);
    visit("outer_angle", &Light::outer_angle);
}

void for_each_field(FieldsOf<Path> /*part*/, auto&& visit) {
    visit("type", &Path::type);
    visit("closed", &Path::closed);
    visit("degree", &Path::degree);
    visit("alpha", &Path::alpha);
    visit("tcb", &Path::tcb);
    visit("points", &Path::points, FieldRule::point);
    visit("tangents", &Path::tangents, FieldRule::point);
    visit("accelerations", &Path::accelerations, FieldRule::point);
    visit("knots", &Path::knots);
    visit("weights", &Path::weights);
    visit("times", &Path::times);
}

void for_each_field(FieldsOf<Stroke> /*part*/, auto&& visit) {
    visit("thickness", &Stroke::thickness);
    visit("reveal", &Stroke::reveal);
}

/// The degrees share one field, which the reader and the writer see to.
void for_each_field(FieldsOf<Surface> /*part*/, auto&& visit) {
    visit("points", &Surface::points, FieldRule::point);
    visit("knots_u", &Surface::knots_u);
    visit("knots_v", &Surface::knots_v);
    visit("weights", &Surface::weights);
}

void for_each_field(FieldsOf<SurfacePart> /*part*/, auto&& visit) {
    visit("show_net", &SurfacePart::show_net);
}

void for_each_field(FieldsOf<Text> /*part*/, auto&& visit) {
    visit("string", &Text::string);
    visit("size", &Text::size, FieldRule::positive);
    visit("align", &Text::align);
}

void for_each_field(FieldsOf<Follow> /*part*/, auto&& visit) {
    visit("speed", &Follow::speed);
    visit("up", &Follow::up);
    visit("progress", &Follow::progress);
    visit("roll", &Follow::roll);
    visit("bank", &Follow::bank);
}

void for_each_field(FieldsOf<Stage> /*part*/, auto&& visit) {
    visit("sky", &Stage::sky, FieldRule::color);
    visit("horizon", &Stage::horizon, FieldRule::color);
    visit("ground", &Stage::ground, FieldRule::color);
    visit("floor", &Stage::floor);
    visit("ambient", &Stage::ambient);
    visit("fog", &Stage::fog);
}

void for_each_field(FieldsOf<StartView> /*part*/, auto&& visit) {
    visit("eye", &StartView::eye);
    visit("target", &StartView::target);
}

void for_each_field(FieldsOf<Curve> /*part*/, auto&& visit) {
    visit("basis", &Curve::basis);
    visit("before", &Curve::before);
    visit("after", &Curve::after);
    visit("muted", &Curve::muted);
}

/// What a channel can set for all its keys.
void for_each_field(FieldsOf<Key> /*part*/, auto&& visit) {
    visit("interp", &Key::interp);
    visit("tangent", &Key::tangent);
    visit("tcb", &Key::tcb);
}

void for_each_field(FieldsOf<Clip> /*part*/, auto&& visit) {
    visit("name", &Clip::name);
    visit("duration", &Clip::duration);
}

void for_each_field(FieldsOf<Scene> /*part*/, auto&& visit) {
    visit("title", &Scene::title);
    visit("description", &Scene::description);
    visit("fps", &Scene::fps, FieldRule::positive);
}

}  // namespace keyline
