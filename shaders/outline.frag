// Colours the pixels that are outside a silhouette and near it.
uniform sampler2D source;
uniform vec4 ink;
uniform float width;

out vec4 pixel;

float covered(vec2 offset) {
    return texture(source, (gl_FragCoord.xy + offset) / textureSize(source, 0)).r;
}

void main() {
    vec2 reach = vec2(width, -width);
    float near = covered(reach.xx) + covered(reach.xy) + covered(reach.yx) + covered(reach.yy);
    float inside = texelFetch(source, ivec2(gl_FragCoord.xy), 0).r;
    pixel = vec4(ink.rgb, 1) * (ink.a * min(near, 1) * (1 - inside));
}
