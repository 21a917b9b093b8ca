// A surface whose back may be seen.

in vec3 view_normal;
in vec3 on_screen;
flat in vec3 albedo;

uniform float marks_backs;
uniform float stripe_width;

out vec4 fragment;

void main() {
    float stripe = step(0.5, fract((gl_FragCoord.x + gl_FragCoord.y) / (2.0 * stripe_width)));
    vec3 marking = mix(vec3(0.75, 0.04, 0.42), vec3(0.42, 0.02, 0.26), stripe);
    vec3 n = normalize(view_normal);
    fragment = vec4(lit(gl_FrontFacing ? albedo : mix(albedo, marking, marks_backs),
                        gl_FrontFacing ? n : -n, on_screen), 1);
}
