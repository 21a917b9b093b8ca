in vec3 colour;

out vec4 fragment;

void main() {
    // Half a level of dither, since so soft a gradient would show bands.
    float dither = fract(dot(gl_FragCoord.xy, vec2(0.7549, 0.5698))) - 0.5;
    fragment = vec4(colour + dither / 255.0, 1);
}
