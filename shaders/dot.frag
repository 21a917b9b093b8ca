// A disc with a darker rim, which sets it off from any background.

in vec4 ink;

out vec4 fragment;

void main() {
    float radius = 2.0 * length(gl_PointCoord - 0.5);
    if (radius > 1.0) discard;
    fragment = vec4(ink.rgb * (1.0 - 0.5 * smoothstep(0.6, 0.9, radius)), ink.a);
}
