flat in vec3 colour;
in float hatch;

out vec4 fragment;

void main() {
    // A line covers a sixth of the spacing. Once they crowd together, they blend to that share.
    float blur = fwidth(hatch);
    float cover = clamp((1.0 / 12.0 - abs(fract(hatch) - 0.5)) / blur + 0.5, 0.0, 1.0);
    cover = mix(cover, 1.0 / 6.0, smoothstep(0.25, 0.5, blur));
    bool is_dark = dot(colour, vec3(0.3, 0.59, 0.11)) < 0.28;
    fragment = vec4(mix(colour, is_dark ? colour + 0.25 : 0.55 * colour, cover), 1);
}
