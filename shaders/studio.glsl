// A studio that turns with the eye: a warm key light, a cool fill, a soft dome and a rim.
// Normals are in the view's frame, and `on_screen` is homogeneous.

const vec3 key = normalize(vec3(-0.52, 0.64, 0.56));
const vec3 fill = normalize(vec3(0.8, -0.1, 0.5));
const vec3 key_halfway = normalize(key + vec3(0, 0, 1));

// Roughly linear, and neither so black nor so white that shading is lost in it.
vec3 albedo_of(vec3 colour) {
    return mix(vec3(0.035), vec3(0.86), colour * colour);
}

vec3 lit(vec3 albedo, vec3 n, vec3 on_screen) {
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

    return sqrt(albedo * light + 0.025 * sheen + 0.16 * gloss + 0.035 * rim * rim);
}

// One light that comes close to them all.
vec3 lit_roughly(vec3 albedo, vec3 n) {
    return sqrt(albedo * (0.24 + max(dot(n, vec3(-0.3, 0.52, 0.74)), 0.0)));
}
