layout(location = 0) in vec3 position_high;
layout(location = 1) in vec3 position_low;
layout(location = 2) in vec4 normal; // zero for lines and points
layout(location = 3) in vec4 colour;

uniform float lift; // in pixels

out vec4 ink;

void main() {
    emit(centred_of(position_high, position_low), lift * pixel_size);
    // So gently lit that a colour map can still be read against its legend.
    vec3 n = view_from_world * normal.xyz;
    float lit = 0.62 + 0.2 * abs(n.z) + 0.24 * dot(n * sign(n.z), vec3(-0.52, 0.64, 0.56));
    ink = vec4(colour.rgb * (dot(n, n) > 0.5 ? lit : 1.0), colour.a);
}
