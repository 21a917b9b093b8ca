// Each counts hatch lines, as a function of centred space. Neighbouring parts lean opposite ways.
uniform vec4 even_hatch;
uniform vec4 odd_hatch;

flat out vec3 colour;
out float hatch;

void main() {
    Placed placed = place();
    // Caps are all in one plane, so where regions overlap they need more of a setback.
    emit(placed.centred, -4.0 * setback_per_part * float(placed.part));
    hatch = dot((placed.part & 1) == 0 ? even_hatch : odd_hatch, vec4(placed.centred, 1));
    colour = sqrt(albedo_of(colour_of(placed)) * (0.8 + 0.3 * seen_normal(placed, normal.xyz).z));
}
