// The sky, and an endless floor with its grid and shadows.
#include "backdrop.glsl"

in vec3 sky_ray;
in vec3 ray_start;
in vec3 ray;
flat in vec3 ground_in_sun;
flat in vec3 ground_in_shade;

uniform vec3 zenith;
uniform vec3 nadir;
uniform vec2 floor_plane;   // its height; how quickly it clears the haze below the horizon
uniform vec3 grid_cells;    // the eye's place in cells; cells to a unit
uniform vec4 grid_weights;  // of the lines at each 1, 10 and 100 cells; their width in pixels
uniform vec4 grid_color;
uniform vec2 grid_origin;
uniform vec3 axis_colors[2];

out vec4 pixel;

const float shadow_opacity = 0.42;

// Coverage by the lines at whole numbers, which fade before they are too close to tell apart.
float grid_lines(vec2 place, vec2 pixels_to_cell) {
    vec2 distance = abs(fract(place + 0.5) - 0.5) * pixels_to_cell;
    vec2 cover = clamp(0.5 + 0.5 * grid_weights.w - distance, 0, 1) *
                 clamp(pixels_to_cell * 0.08 - 0.2, 0, 1);
    return max(cover.x, cover.y);
}

vec3 with_grid(vec3 color, vec2 place, float strength) {
    vec2 across = dFdx(place);
    vec2 down = dFdy(place);
    vec2 pixels_to_unit = inversesqrt(across * across + down * down + 1e-30);
    vec2 cells = place * grid_cells.z + grid_cells.xy;
    vec2 pixels_to_cell = pixels_to_unit / grid_cells.z;
    float lines = max(grid_weights.x * grid_lines(cells, pixels_to_cell),
                      grid_weights.y * grid_lines(0.1 * cells, 10 * pixels_to_cell));
    lines = max(lines, grid_weights.z * grid_lines(0.01 * cells, 100 * pixels_to_cell));
    color = mix(color, grid_color.rgb, lines * grid_color.a * strength);
#if !SOLID
    vec2 axes = clamp(0.6 + 0.5 * grid_weights.w - abs(place - grid_origin) * pixels_to_unit, 0, 1);
    color = mix(color, axis_colors[0], 0.4 * axes.y * strength);
    color = mix(color, axis_colors[1], 0.4 * axes.x * strength);
#endif
    return color;
}

vec3 sky_color() {
    float rise = sky_ray.y * inversesqrt(dot(sky_ray, sky_ray));
    float left = 1 - abs(rise);
    left *= left;
    return mix(rise > 0 ? zenith : nadir, horizon.rgb, left * left);
}

void main() {
    vec3 color = sky_color();
#if FLOOR
    float reach = (floor_plane.x - ray_start.y) / (abs(ray.y) < 1e-6 ? 1e-6 : ray.y);
    vec3 position = ray_start + reach * ray;
    // The rays of a perspective view start at the eye, and see nothing behind it.
    float ahead = reach > 0 || ray_start != vec3(0) ? 1.0 : 0.0;
    float clear = ahead * min(abs(ray.y) * inversesqrt(dot(ray, ray)) * floor_plane.y, 1);
    clear *= 2 - clear;
#if FOG
    clear *= 1 - fog_at(position);
#endif

#if SHADOW_TAPS
    float sunshine = max(sunlit((to_shadow * vec4(position, 1)).xyz), 1 - ahead);
#else
    const float sunshine = 1;
#endif

#if SOLID && LAMPS
    color = mix(color, lit_ground(position, sunshine), clear);
#elif SOLID
    color = mix(color, mix(ground_in_shade, ground_in_sun, sunshine), clear);
#else
    color = mix(color, ground.rgb, clear * ground.a);
#endif
#if GRID
    color = with_grid(color, position.xz, clear * clear);
#endif
#if TRANSPARENT
    pixel = vec4(0, 0, 0, shadow_opacity * (1 - sunshine));
    return;
#elif !SOLID
    color *= 1 - shadow_opacity * (1 - sunshine);
#endif
#endif
    pixel = vec4(color, 1);
}
