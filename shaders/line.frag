in vec2 offset;
flat in vec4 color;
flat in float radius;

out vec4 pixel;

void main() {
    pixel = color * clamp(radius + 0.5 - length(offset), 0, 1);
}
