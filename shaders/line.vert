// Widens a line that is already projected into two triangles, with room to fade.
layout(location = 0) in vec4 start;  // pixel, depth; half the width
layout(location = 1) in vec4 end;    // pixel, depth; strength where hidden
layout(location = 2) in vec4 line_color;

uniform vec2 picture_size;
uniform bool hidden;

out vec2 offset;  // from the line, in pixels
flat out vec4 color;
flat out float radius;

void main() {
    int index = gl_VertexID % 3 + gl_VertexID / 3 % 2;
    vec2 corner = 2 * vec2(index & 1, index >> 1) - 1;
    vec2 run = end.xy - start.xy;
    bool is_dot = run == vec2(0);
    vec2 forward = is_dot ? vec2(1, 0) : normalize(run);
    // Square ends let the pieces of a translucent curve meet without overlapping.
    radius = start.w;
    offset = corner * vec2(is_dot ? 1 : 0, 1) * (radius + 1);
    vec3 middle = corner.x < 0 ? start.xyz : end.xyz;
    vec2 place = middle.xy + forward * offset.x + vec2(-forward.y, forward.x) * offset.y;
    color = vec4(line_color.rgb, 1) * line_color.a * (hidden ? end.w : 1.0);
    gl_Position = color.a > 0 ? vec4(2 * place / picture_size - 1, middle.z, 1) : vec4(2, 2, 2, 1);
}
