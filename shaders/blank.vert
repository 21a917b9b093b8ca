// What hides the hidden lines: the background, with a breath of the part's colour.

uniform vec4 sky;
uniform vec4 ground;

out vec4 ink;

void main() {
    Placed placed = place();
    emit_surface(placed);
    float selected = texelFetch(parts, placed.part).a;
    ink = vec4(mix(mix(ground.rgb, sky.rgb, 0.5), colour_of(placed), 0.07 + 0.2 * selected), 1);
}
