flat in vec4 line_ink;
in vec2 from_focus;

out vec4 fragment;

void main() {
    float strength = max(1.0 - dot(from_focus, from_focus), 0.0);
    fragment = vec4(line_ink.rgb, line_ink.a * strength * strength);
}
