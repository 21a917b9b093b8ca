out vec4 ink;

void main() {
    Placed placed = place();
    emit_surface(placed);
    ink = vec4(lit_roughly(albedo_of(colour_of(placed)), seen_normal(placed, normal.xyz)), 1);
}
