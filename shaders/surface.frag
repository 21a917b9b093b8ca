in vec3 view_normal;
in vec3 on_screen;
flat in vec3 albedo;

out vec4 fragment;

void main() {
    fragment = vec4(lit(albedo, normalize(view_normal), on_screen), 1);
}
