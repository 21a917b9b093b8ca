uniform vec4 accent;
uniform vec4 pen;
uniform float opacity;
uniform float on_surface;
uniform float on_dark;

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
    dashes = dash / (9.0 * pixel_size);
}
