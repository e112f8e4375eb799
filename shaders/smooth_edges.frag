// Blurs along edges of high contrast, after the idea of Lottes's FXAA. It stands in for
// multisampling, under which a software rasteriser shades even what is hidden.
uniform sampler2D source;
uniform vec2 origin;  // where the source's first pixel goes

out vec4 pixel;

vec4 near(vec2 offset) {
    return texture(source, (gl_FragCoord.xy - origin + offset) / textureSize(source, 0));
}

float brightness(float x, float y) {
    return dot(near(vec2(x, y)).rgb, vec3(0.35, 0.5, 0.15));
}

void main() {
    float falling = brightness(0.5, 0.5) - brightness(-0.5, -0.5);
    float rising = brightness(0.5, -0.5) - brightness(-0.5, 0.5);
    vec2 along = vec2(rising - falling, rising + falling);
    // The nearer an edge is to level or upright, the longer its steps, and the further the reach.
    vec2 reach = clamp(along / (5 * min(abs(along.x), abs(along.y)) + 0.06), -1.1, 1.1);
    pixel = 0.5 * (near(reach) + near(-reach));
}
