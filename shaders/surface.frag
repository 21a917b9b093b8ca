// A studio that turns with the eye: a warm key light, a cool fill, a soft dome and a rim.

in vec3 view_normal;
in vec3 on_screen;
flat in vec3 albedo;

uniform float opacity;

out vec4 fragment;

const vec3 key = normalize(vec3(-0.52, 0.64, 0.56));
const vec3 fill = normalize(vec3(0.8, -0.1, 0.5));
const vec3 key_halfway = normalize(key + vec3(0, 0, 1));

void main() {
    vec3 n = normalize(view_normal);
    vec3 light = vec3(0.72, 0.69, 0.64) * max(dot(n, key), 0.0)
               + vec3(0.15, 0.17, 0.2) * max(dot(n, fill), 0.0)
               + vec3(0.16, 0.165, 0.18) * (1.0 + 0.5 * n.y)
               + 0.24 * max(n.z, 0.0);

    // The light falls off across the picture, or a plane would be one dead colour.
    light *= 1.08 + dot(on_screen.xy, vec2(-0.12, 0.2)) / on_screen.z;

    // Powers by squaring, which a software renderer does much faster than pow().
    float sheen = max(dot(n, key_halfway), 0.0);
    sheen *= sheen;
    sheen *= sheen;
    sheen *= sheen;
    float gloss = sheen * sheen;
    gloss *= gloss;
    gloss *= gloss;
    float rim = 1.0 - abs(n.z);
    rim *= rim;

    vec3 radiance = albedo * light + 0.025 * sheen + 0.16 * gloss + 0.035 * rim * rim;
    fragment = vec4(sqrt(radiance), opacity);
}
