// The mean of each pixel's samples.
uniform sampler2DMS source;
uniform vec2 origin;  // where the source's first pixel goes

out vec4 pixel;

void main() {
    ivec2 place = ivec2(gl_FragCoord.xy - origin);
    pixel = vec4(0);
    for (int i = 0; i < SAMPLES; ++i) {
        pixel += texelFetch(source, place, i) / SAMPLES;
    }
}
