uniform vec4 accent;
uniform float setback_per_part;

out vec3 view_normal;
out vec3 on_screen; // homogeneous
flat out vec3 albedo;

void main() {
    Placed placed = place();
    // Where regions share a face, the earlier wins, as for a ray; rounding would mottle the two.
    emit(placed.centred, -setback_per_part * float(placed.part));
    on_screen = gl_Position.xyw;
    view_normal = view_from_world * (placed.world_from_geometry * normal.xyz);

    vec4 part = texelFetch(parts, placed.part);
    vec3 colour = mix(part.rgb, accent.rgb, 0.6 * part.a);
    // Roughly linear, and neither so black nor so white that shading is lost in it.
    albedo = mix(vec3(0.035), vec3(0.86), colour * colour);
}
