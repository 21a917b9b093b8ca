flat in vec4 ink;
in float dashes;

out vec4 fragment;

void main() {
    if (dashes > 0.0 && fract(dashes) > 0.6) discard;
    fragment = ink;
}
