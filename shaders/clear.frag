// Glass: the more it turns from the eye, the more of it there is to look through.

in vec3 view_normal;
in vec3 on_screen;
flat in vec3 albedo;

uniform float opacity;

out vec4 fragment;

void main() {
    vec3 n = normalize(view_normal);
    float slant = 1.0 - abs(n.z);
    vec3 colour = mix(lit(albedo, n, on_screen), sqrt(albedo), 0.5);
    fragment = vec4(colour, opacity * (0.8 + 1.5 * slant * slant));
}
