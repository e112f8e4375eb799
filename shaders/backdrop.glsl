#include "lighting.glsl"

uniform vec4 ground;  // the floor's colour: linear if it is SOLID, else sRGB; and its opacity

// A matt floor under the scene's lights, as sRGB.
vec3 lit_ground(vec3 position, float sunshine) {
    vec3 light = light_above.rgb;
    for (int i = 0; i < SUNS; ++i) {
        light += suns[i].light.rgb * (max(suns[i].toward.y, 0) * (i == 0 ? sunshine : 1.0));
    }
    for (int i = 0; i < LAMPS; ++i) {
        vec3 toward;
        vec3 lamplight = lamp_light(lamps[i], position, toward);
        light += lamplight * max(toward.y, 0);
    }
    return to_srgb(tone_map(ground.rgb * light));
}
