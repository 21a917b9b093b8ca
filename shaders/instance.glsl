// Stands before each vertex shader that draws from the geometry pool. See render/buffers.h.

layout(location = 0) in vec3 position;
layout(location = 1) in vec4 normal;
layout(location = 2) in float dash;
layout(location = 3) in int slot;
layout(location = 4) in vec4 other_normal; // the bits of `dash`

uniform usamplerBuffer slots;      // for each geometry: its first placement, and its radius
uniform usamplerBuffer placements; // four texels each; see PlacedCopy in render/draw_list.h
uniform samplerBuffer parts;       // for each part: its colour, and whether it is selected
uniform int first_copy;
uniform float setback_per_part;
uniform vec4 accent;

struct Placed {
    vec3 centred; // the vertex, from the centre of the view
    mat3 world_from_geometry;
    float radius;
    int part;
};

Placed place() {
    uvec2 entry = texelFetch(slots, slot).xy;
    int first = 4 * (int(entry.x) + first_copy + gl_InstanceID);
    vec4 x = uintBitsToFloat(texelFetch(placements, first));
    vec4 y = uintBitsToFloat(texelFetch(placements, first + 1));
    vec4 z = uintBitsToFloat(texelFetch(placements, first + 2));
    uvec4 rest = texelFetch(placements, first + 3);

    mat3 rotation = transpose(mat3(x.xyz, y.xyz, z.xyz));
    vec3 centred = centred_of(vec3(x.w, y.w, z.w), uintBitsToFloat(rest.xyz) + rotation * position);
    return Placed(centred, rotation, uintBitsToFloat(entry.y), int(rest.w));
}

// Where regions share a face, the earlier wins, as for a ray; rounding would mottle the two.
void emit_surface(Placed placed) {
    emit(placed.centred, -setback_per_part * float(placed.part));
}

vec3 seen_normal(Placed placed, vec3 own) {
    return view_from_world * (placed.world_from_geometry * own);
}

vec3 colour_of(Placed placed) {
    vec4 part = texelFetch(parts, placed.part);
    return mix(part.rgb, accent.rgb, 0.6 * part.a);
}
