// Blurs along edges of high contrast, after the idea of Lottes's FXAA. It stands in for
// multisampling, under which a software rasteriser shades even what is hidden.
uniform sampler2D source;
uniform vec2 pixel_size;

out vec4 pixel;

vec4 near(vec2 offset) {
    return textureLod(source, (gl_FragCoord.xy + offset) * pixel_size, 0);
}

void main() {
    // Pixels are shaded in squares of four. Each reads at its outer corner and learns the others'
    // readings as derivatives, so one read finds the slope of the sixteen pixels around.
    float brightness = dot(near(mod(gl_FragCoord.xy, 2) - 1).rgb, vec3(0.35, 0.5, 0.15));
    vec2 along = vec2(dFdy(brightness), -dFdx(brightness));
    // The nearer an edge is to level or upright, the longer its steps, and the further the reach.
    vec2 reach = clamp(along / (3 * min(abs(along.x), abs(along.y)) + 0.05), -1.1, 1.1);
    pixel = 0.5 * (near(reach) + near(-reach));
}
