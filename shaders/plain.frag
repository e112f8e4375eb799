// A mesh in one colour, for shadows, ghosts, edges and the selection; or as its node and depth.
#include "surface.glsl"

flat in vec4 glow;  // when picking, x is the node

uniform vec4 ink;

out vec4 pixel;

void main() {
    base_color();
#if PICKING
    pixel = vec4(position, glow.x);
#elif RIMMED
    vec3 to_eye = toward_eye(position);
    float rim = 1 - abs(dot(facing_normal(to_eye), to_eye));
    pixel = vec4(ink.rgb * (0.75 + 0.25 * rim), 1) * min(ink.a * (0.7 + 1.5 * rim * rim), 1);
#else
    pixel = vec4(ink.rgb, 1) * ink.a;
#endif
}
