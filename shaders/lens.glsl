// Mirrors LensBlock. Positions are taken relative to the eye, which keeps floats exact enough far
// from the origin.
layout(std140) uniform Lens {
    mat4 to_clip;
    vec4 eye;       // in the world; w is 1 in a perspective view, else 0
    vec4 gaze;      // of an orthographic view, else 0; w is the height below which a floor hides all
};

vec3 toward_eye(vec3 position) {
    return -normalize(position * eye.w + gaze.xyz);
}
