// One triangle over the whole picture, with each pixel's ray.
#include "backdrop.glsl"

// Each takes (x, y, 1) in clip space to a vector. The last two are in the floor's axes, where y
// stands off it, and are relative to the eye.
uniform mat3 to_sky_ray;
uniform mat3 to_ray_start;
uniform mat3 to_ray;

out vec3 sky_ray;
out vec3 ray_start;
out vec3 ray;
flat out vec3 ground_in_sun;
flat out vec3 ground_in_shade;

void main() {
    vec3 corner = vec3(4 * vec2(gl_VertexID & 1, gl_VertexID >> 1) - 1, 1);
    gl_Position = vec4(corner, 1);
    sky_ray = to_sky_ray * corner;
    ray_start = to_ray_start * corner;
    ray = to_ray * corner;
#if SOLID && !LAMPS
    ground_in_sun = lit_ground(vec3(0), 1);
    ground_in_shade = lit_ground(vec3(0), 0);
#endif
}
