uniform vec4 pen;
uniform float opacity;
uniform float on_surface;
uniform float on_dark;
uniform vec2 if_front_or_back; // what is left of an edge whose two faces both turn that way

flat out vec4 ink;
out float dashes;

void main() {
    Placed placed = place();
    emit(placed.centred, 0.0);
    vec4 part = texelFetch(parts, placed.part);

    float brightness = dot(part.rgb, vec3(0.3, 0.59, 0.11));
    vec3 lightened = mix(part.rgb, vec3(1), max(0.55 - brightness, 0.0));
    vec3 darkened = part.rgb * min(0.4 / max(brightness, 0.01), 1.0);
    vec3 colour = mix(mix(darkened, lightened, on_dark), 0.27 * part.rgb, on_surface);
    colour = mix(colour, mix(accent.rgb, 0.45 * accent.rgb, on_surface), part.a);

    // The edges of a solid that is a few pixels wide would only blacken it.
    float pixel = pixel_size * (nearness > 0.0 ? max(gl_Position.w * nearness, 1e-6) : 1.0);
    float room = mix(1.0, 0.15 + 0.85 * smoothstep(2.0, 40.0, placed.radius / pixel), on_surface);

    ink = vec4(mix(colour, pen.rgb, pen.a), opacity * room);
    if (dash > 0.0) ink.a *= mix(0.45, 1.0, pen.a);
    if (if_front_or_back != vec2(1)) {
        vec3 sight = to_eye(placed.centred) * placed.world_from_geometry;
        bool is_front = dot(normal.xyz, sight) > 0.0;
        if (is_front == dot(other_normal.xyz, sight) > 0.0)
            ink.a *= is_front ? if_front_or_back.x : if_front_or_back.y;
        // Both ends agree on that for certain only in an orthographic view.
        if (ink.a == 0.0 && nearness == 0.0) gl_Position = vec4(2, 2, 0, 1);
    }
    dashes = dash / (9.0 * pixel_size);
}
