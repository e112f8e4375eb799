// Mirrors LightingBlock. Light is linear and already divided by pi; `horizon` alone is sRGB.
struct Sun {
    vec4 toward;
    vec4 light;
};

struct Lamp {
    vec4 position;  // w: 1 / range^4, or 0
    vec4 light;     // w: the cone's falloff at right angles to its axis
    vec4 axis;      // scaled so that the falloff reaches 1 at the inner angle
};

layout(std140) uniform Lighting {
    mat4 to_shadow;
    vec4 shadow_texel;  // x: in the map; y: in the world; z: a pixel of the picture, at a depth of 1
    vec4 light_above;
    vec4 light_below;
    vec4 horizon;       // w: the square of the fog's distance
    Sun suns[4];
    Lamp lamps[16];
};

#if SHADOW_TAPS
uniform sampler2DShadow shadow_map;

// How much of the first sun reaches a place in the shadow map.
float sunlit(vec3 place) {
#if SHADOW_TAPS == 1
    return texture(shadow_map, place);
#else
    return (texture(shadow_map, place + vec3(0.85, 0.23, 0) * shadow_texel.x) +
            texture(shadow_map, place + vec3(-0.62, 0.62, 0) * shadow_texel.x) +
            texture(shadow_map, place + vec3(-0.23, -0.85, 0) * shadow_texel.x)) / 3;
#endif
}
#endif

// What arrives at `position` from a point or spot light, as KHR_lights_punctual has it.
vec3 lamp_light(Lamp lamp, vec3 position, out vec3 toward) {
    vec3 offset = lamp.position.xyz - position;
    float squared = max(dot(offset, offset), 1e-12);
    float inverse_distance = inversesqrt(squared);
    toward = offset * inverse_distance;
    float window = max(1 - squared * squared * lamp.position.w, 0);
    float cone = clamp(dot(lamp.axis.xyz, toward) + lamp.light.w, 0, 1);
    return lamp.light.rgb * (window * cone * cone * inverse_distance * inverse_distance);
}

// What the surroundings give a matt surface. It leans to one side, so that the faces of a box in
// shadow still differ.
vec3 ambient_light(vec3 normal) {
    return mix(light_below.rgb, light_above.rgb, dot(normal, vec3(0.17, 0.46, -0.1)) + 0.5);
}

// The share of the horizon's colour at `position`.
float fog_at(vec3 position) {
    float squared = dot(position, position);
    return squared / (squared + horizon.w);
}

// Within 0.1 of a level in 255 of the sRGB curve, at a third of the cost of pow().
vec3 to_srgb(vec3 color) {
    vec3 root = sqrt(color);
    vec3 curve = 0.8337698 * root + 0.2980943 * sqrt(root) - 0.0553230 * color - 0.0769006;
    return mix(curve, 12.92 * color, lessThan(color, vec3(0.0031308)));
}

// The shoulder of Khronos's PBR Neutral curve: colours keep their values up to the knee, and beyond
// it they approach white with no change of hue.
vec3 tone_map(vec3 color) {
    const float knee = 0.76;
    const float room = 1 - knee;
    float peak = max(max(color.r, color.g), max(color.b, knee));
    float mapped = 1 - room * room / (peak + room - knee);
    float kept = 1 / (0.15 * (peak - mapped) + 1);
    return mapped * (color * (kept / peak) + (1 - kept));
}
