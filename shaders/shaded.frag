// glTF's metallic-roughness material, under the scene's lights and a studio that is all arithmetic:
// on a software rasteriser one filtered texture read costs as much as the whole of it.
#include "surface.glsl"
#include "lighting.glsl"

in vec4 tangent;
in vec3 shadow_place;
in vec2 metal_uv;
in vec2 normal_uv;
in vec2 occlusion_uv;
in vec2 emissive_uv;
flat in vec4 glow;  // emission; metallic

uniform sampler2D metal_map;
uniform sampler2D normal_map;
uniform sampler2D occlusion_map;
uniform sampler2D emissive_map;

out vec4 pixel;

struct Surface {
    vec3 normal;
    vec3 to_eye;
    float facing;  // the cosine between those two
    vec3 diffuse;
    vec3 specular;  // seen head on
    float alpha;    // roughness squared
};

float fifth_power(float x) {
    return x * x * (x * x) * x;
}

vec3 bumped(vec3 smooth_normal) {
    vec3 bump = (2 * texture(normal_map, normal_uv).xyz - 1) * vec3(map_factors.yy, 1);
#if TANGENTS
    float side = gl_FrontFacing ? 1.0 : -1.0;
    vec3 right = side * normalize(tangent.xyz);
    vec3 up = cross(smooth_normal, right) * (side * tangent.w);
#else
    // The directions in which u grows and v falls, solved from how all change across the pixel.
    vec2 uv_x = dFdx(normal_uv);
    vec2 uv_y = dFdy(normal_uv);
    float turn = sign(uv_x.x * uv_y.y - uv_y.x * uv_x.y);
    vec3 right = turn * (dFdx(position) * uv_y.y - dFdy(position) * uv_x.y);
    vec3 up = turn * (dFdx(position) * uv_y.x - dFdy(position) * uv_x.x);
    right -= smooth_normal * dot(smooth_normal, right);
    up -= smooth_normal * dot(smooth_normal, up);
    right *= inversesqrt(max(dot(right, right), 1e-36));
    up *= inversesqrt(max(dot(up, up), 1e-36));
#endif
    return normalize(mat3(right, up, smooth_normal) * bump);
}

// Lambert plus GGX, with Schlick's Fresnel term and Hammon's form of Smith's masking; times pi and
// the cosine of the light.
vec3 reflectance(Surface surface, vec3 toward) {
    float lit = max(dot(surface.normal, toward), 0);
    float agreement = dot(toward, surface.to_eye);
    float to_half = inversesqrt(2.0001 + 2 * agreement);
    float peak = min((lit + surface.facing) * to_half, 1);
    float alpha2 = surface.alpha * surface.alpha;
    float spread = peak * peak * (alpha2 - 1) + 1;
    float masking = mix(2 * lit * surface.facing, lit + surface.facing, surface.alpha);
    vec3 fresnel = mix(surface.specular, vec3(1), fifth_power(1 - (1 + agreement) * to_half));
    return lit * (surface.diffuse + fresnel * (0.5 * alpha2 / (spread * spread * masking)));
}

float softbox(vec3 ray, vec3 toward, float edge, float sharpness) {
    float inside = clamp((dot(ray, toward) - edge) * sharpness + 0.5, 0, 1);
    return inside * inside;
}

// A bright ceiling, a dark floor and three softboxes, blurred by roughness. The softboxes are gone
// by the roughness at which a material stops being GLOSSY.
vec3 studio(Surface surface, float roughness, float metallic) {
    vec3 ray = 2 * surface.facing * surface.normal - surface.to_eye;
    float sharpness = 1 / (0.03 + 1.6 * surface.alpha);
    float above = clamp(0.5 * ray.y * sharpness + 0.5, 0, 1);
    vec3 light = mix(light_below.rgb, light_above.rgb * (0.8 + 0.4 * ray.y), above);
#if GLOSSY
    float boxes = 4.5 * softbox(ray, vec3(-0.48, 0.6, 0.64), 0.9, sharpness) +
                  3.0 * softbox(ray, vec3(0.92, 0.25, 0.3), 0.93, sharpness) +
                  3.5 * softbox(ray, vec3(-0.3, 0.42, -0.86), 0.9, sharpness);
    // A glow just above the horizon and gloom just below it are what the eye knows chrome by.
    float level = 1 - abs(ray.y);
    vec3 polished = mix(light_below.rgb * (0.9 - 0.75 * level),
                        light_above.rgb * (0.75 + 1.3 * level * level * level), above);
    float shown = max(metallic, 1 - 2 * roughness) * (1 - 0.75 * roughness);
    light = mix(light, polished + light_above.rgb * boxes, shown);
#endif
    return light;
}

vec3 lit_color(vec3 base) {
    float metallic = glow.w;
    float roughness = finish.x;
#if METAL_MAP
    vec4 factors = texture(metal_map, metal_uv);
    roughness *= factors.g;
    metallic *= factors.b;
#endif
    roughness = max(roughness, 0.07);

    Surface surface;
    surface.to_eye = toward_eye(position);
    surface.normal = facing_normal(surface.to_eye);
#if NORMAL_MAP
    surface.normal = bumped(surface.normal);
#endif
    surface.facing = clamp(dot(surface.normal, surface.to_eye), 0.001, 1);
    surface.diffuse = base * (0.96 - 0.96 * metallic);
    surface.specular = mix(vec3(0.04), base, metallic);
    surface.alpha = roughness * roughness;

    float grazing = fifth_power(1 - surface.facing) * (1 - roughness);
    vec3 light = surface.diffuse * ambient_light(surface.normal) +
                 mix(surface.specular, vec3(1), grazing) * studio(surface, roughness, metallic);
#if OCCLUSION_MAP
    light *= mix(1, texture(occlusion_map, occlusion_uv).r, map_factors.z);
#endif
    for (int i = 0; i < SUNS; ++i) {
        vec3 sunlight = suns[i].light.rgb * reflectance(surface, suns[i].toward.xyz);
#if SHADOW_TAPS
        if (i == 0) {
#if NORMALS
            sunlight *= sunlit(shadow_place);
#else
            // The vertices had no normal to be lifted along.
            sunlight *= sunlit(shadow_place + mat3(to_shadow) * surface.normal * shadow_texel.y);
#endif
        }
#endif
        light += sunlight;
    }
    for (int i = 0; i < LAMPS; ++i) {
        vec3 toward;
        vec3 lamplight = lamp_light(lamps[i], position, toward);
        light += lamplight * reflectance(surface, toward);
    }
#if EMISSIVE_MAP
    return light + glow.rgb * texture(emissive_map, emissive_uv).rgb;
#else
    return light + glow.rgb;
#endif
}

void main() {
    vec4 base = base_color();
#if UNLIT
    vec3 shown = to_srgb(clamp(base.rgb, 0, 1));
#else
    vec3 shown = to_srgb(tone_map(max(lit_color(base.rgb), 0)));
#endif
#if FOG
    shown = mix(shown, horizon.rgb, fog_at(position));
#endif
#if BLENDED
    pixel = vec4(shown, 1) * clamp(base.a, 0, 1);
#else
    pixel = vec4(shown, 1);
#endif
}
