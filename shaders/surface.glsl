// What every pass has to know of a mesh's surface: where it is, which way it faces, and its holes.
#include "lens.glsl"

in vec3 position;
in vec3 normal;
in vec4 tint;
in float along;
in vec2 color_uv;
flat in vec4 color;
flat in vec2 finish;  // roughness, reveal

uniform sampler2D color_map;
uniform vec3 map_factors;  // alpha cutoff, normal scale, occlusion strength

// Discards the fragment if it is cut out or not yet revealed.
vec4 base_color() {
    vec4 base = color;
#if VERTEX_COLORS
    base *= tint;
#endif
#if COLOR_MAP
    base *= texture(color_map, color_uv);
#endif
#if MASKED
    if (base.a < map_factors.x) {
        discard;
    }
#endif
#if REVEALED
    if (along > finish.y) {
        discard;
    }
#endif
    return base;
}

// The unit normal of the side that is seen.
vec3 facing_normal(vec3 to_eye) {
#if !NORMALS
    vec3 face = normalize(cross(normalize(dFdx(position)), dFdy(position)));
    return dot(face, to_eye) < 0 ? -face : face;
#elif REVEALED
    // The inside of a tube, seen through its cut end, is shaded as if it were a cap.
    return gl_FrontFacing ? normalize(normal) : to_eye;
#else
    return normalize(gl_FrontFacing ? normal : -normal);
#endif
}
