// Morphs, skins and places the vertices of every mesh, for every pass.
#include "lens.glsl"
#include "lighting.glsl"

// The locations are those of VertexSlot.
layout(location = 0) in vec3 rest_position;
layout(location = 1) in vec3 rest_normal;
layout(location = 2) in vec4 rest_tangent;
layout(location = 3) in vec4 uv_sets;
layout(location = 4) in vec4 vertex_color;
layout(location = 5) in float vertex_along;
layout(location = 6) in vec4 joints[2];
layout(location = 8) in vec4 joint_weights[2];
layout(location = 10) in mat3x4 instance_rows;
layout(location = 13) in vec4 instance_color;
layout(location = 14) in vec4 instance_glow;   // emission; metallic
layout(location = 15) in vec4 instance_other;  // roughness, reveal, first joint, first weight

// Long lists of vectors, folded into rows of 2048.
uniform sampler2D pose_table;
uniform sampler2D morph_table;
uniform int vertex_count;

uniform mat3 map_transforms[5];
uniform int map_sets[5];

out vec3 position;
out vec3 normal;
out vec4 tangent;
out vec4 tint;
out float along;
out vec3 shadow_place;
out vec2 color_uv;
out vec2 metal_uv;
out vec2 normal_uv;
out vec2 occlusion_uv;
out vec2 emissive_uv;
flat out vec4 color;
flat out vec4 glow;
flat out vec2 finish;

vec4 entry(sampler2D table, int index) {
    return texelFetch(table, ivec2(index & 2047, index >> 11), 0);
}

mat3x4 joint_rows(float joint) {
    int first = int(instance_other.z) + 3 * int(joint);
    return mat3x4(entry(pose_table, first), entry(pose_table, first + 1),
                  entry(pose_table, first + 2));
}

mat3x4 blend_joints(vec4 four, vec4 weights) {
    return joint_rows(four.x) * weights.x + joint_rows(four.y) * weights.y +
           joint_rows(four.z) * weights.z + joint_rows(four.w) * weights.w;
}

vec2 map_uv(int map) {
    return (map_transforms[map] * vec3(map_sets[map] == 0 ? uv_sets.xy : uv_sets.zw, 1)).xy;
}

// Never NaN, and right for vectors whose squares a float cannot hold.
vec3 direction_of(vec3 vector) {
    vec3 size = abs(vector);
    float largest = max(size.x, max(size.y, size.z));
    return largest > 0 ? normalize(vector / largest) : vec3(0, 1, 0);
}

void main() {
    vec3 local = rest_position;
    vec3 local_normal = rest_normal;
#if MORPHED
    // The pose table has the count of the targets in use, then each one's index and weight.
    int first = int(instance_other.w);
    for (int left = int(entry(pose_table, first).x); left > 0; --left) {
        vec2 target = entry(pose_table, first + left).xy;
        int offset = (int(target.x) * vertex_count + gl_VertexID) * (1 + MORPHED_NORMALS);
        local += target.y * entry(morph_table, offset).xyz;
#if MORPHED_NORMALS
        local_normal += target.y * entry(morph_table, offset + 1).xyz;
#endif
    }
#endif

#if EIGHT_JOINTS
    mat3x4 rows =
        blend_joints(joints[0], joint_weights[0]) + blend_joints(joints[1], joint_weights[1]);
#elif SKINNED
    mat3x4 rows = blend_joints(joints[0], joint_weights[0]);
#else
    mat3x4 rows = instance_rows;
#endif
    mat3 linear = mat3(rows);
    position = local * linear + (vec3(rows[0].w, rows[1].w, rows[2].w) - eye.xyz);
    gl_Position = to_clip * vec4(position, 1);
    gl_ClipDistance[0] = position.y - gaze.w;

    shadow_place = position;
#if NORMALS
    // The cofactors are the inverse transpose without its division, so a scale of 0 is harmless.
    mat3 cofactors = mat3(cross(linear[1], linear[2]), cross(linear[2], linear[0]),
                          cross(linear[0], linear[1]));
    float handedness = dot(linear[0], cofactors[0]) < 0 ? -1.0 : 1.0;
    normal = direction_of(local_normal * cofactors) * handedness;
    tangent = vec4(direction_of(rest_tangent.xyz * linear), rest_tangent.w * handedness);
    // Looking the shadow up a little off the lit side keeps a surface from shadowing itself.
    // A shape may be finer in the map than in the picture, but never by half a pixel.
    float lift = max(1.2 * shadow_texel.y, 0.5 * shadow_texel.z * gl_Position.w);
    shadow_place += normal * (dot(normal, suns[0].toward.xyz) < 0 ? -lift : lift);
#endif
    shadow_place = (to_shadow * vec4(shadow_place, 1)).xyz;

    tint = vertex_color;
    along = vertex_along;
    color_uv = map_uv(0);
    metal_uv = map_uv(1);
    normal_uv = map_uv(2);
    occlusion_uv = map_uv(3);
    emissive_uv = map_uv(4);
    color = instance_color;
    glow = instance_glow;
    finish = instance_other.xy;
}
