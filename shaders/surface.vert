uniform mat3 view_from_world;
uniform vec4 accent;

out vec3 view_normal;
flat out vec3 albedo;

void main() {
    Placed placed = place();
    gl_Position = clip_from_centred * vec4(placed.centred, 1);
    view_normal = view_from_world * (placed.world_from_geometry * normal.xyz);

    vec4 part = texelFetch(parts, placed.part);
    vec3 colour = mix(part.rgb, accent.rgb, 0.6 * part.a);
    // Roughly linear, and neither so black nor so white that shading is lost in it.
    albedo = mix(vec3(0.035), vec3(0.86), colour * colour);
}
