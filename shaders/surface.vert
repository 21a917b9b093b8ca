uniform float tint; // how far the accent covers the part's colour

out vec3 view_normal;
out vec3 on_screen;
flat out vec3 albedo;

void main() {
    Placed placed = place();
    emit_surface(placed);
    on_screen = gl_Position.xyw;
    view_normal = seen_normal(placed, normal.xyz);
    albedo = albedo_of(mix(colour_of(placed), accent.rgb, tint));
}
