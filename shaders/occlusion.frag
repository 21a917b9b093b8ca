// How much of the sky the neighbourhood hides, from a few samples on a spiral. Each pixel of a
// 4×4 block turns the spiral its own way, and occlusion_blend.frag takes their mean.
// Lengths are in logical pixels at the centre of the view, and heights are towards the eye.

in vec2 place;

uniform sampler2D depths;
uniform vec4 height_from_depth; // (x·depth + y) / (z·depth + w)
uniform vec2 size;
uniform float nearness;
uniform float reach;

out vec4 fragment; // the estimate, and the height; a negative estimate where nothing is drawn

const int sample_count = 8;
const mat2 golden_turn = mat2(-0.7374, 0.6755, -0.6755, -0.7374);

vec3 point_at(vec2 pixel) {
    float depth = textureLod(depths, pixel / size, 0.0).r;
    vec2 terms = height_from_depth.xz * depth + height_from_depth.yw;
    float height = terms.x / terms.y;
    return vec3((pixel - 0.5 * size) * (1.0 - height * nearness), height);
}

// Towards whichever neighbour is more likely on the same surface.
vec3 tangent(vec3 here, vec2 step) {
    vec3 ahead = point_at(gl_FragCoord.xy + step) - here;
    vec3 behind = here - point_at(gl_FragCoord.xy - step);
    return abs(ahead.z) < abs(behind.z) ? ahead : behind;
}

void main() {
    bool is_drawn = textureLod(depths, place, 0.0).r < 1.0;
    vec3 here = point_at(gl_FragCoord.xy);
    vec3 n = normalize(cross(tangent(here, vec2(1, 0)), tangent(here, vec2(0, 1))));
    ivec2 cell = ivec2(gl_FragCoord.xy) & 3;
    float number = float(4 * cell.y + cell.x);
    vec2 direction = vec2(cos(2.4 * number), sin(2.4 * number));
    float radius = reach * (1.0 - here.z * nearness);

    float hidden = 0.0;
    // A loop of no turns is how a software renderer comes to skip the background.
    for (int i = is_drawn ? 0 : sample_count; i < sample_count; ++i) {
        float share = (float(i) + (number + 0.5) / 16.0) / float(sample_count);
        direction = golden_turn * direction;
        vec2 pixel = floor(gl_FragCoord.xy + direction * (2.0 + share * share * reach)) + 0.5;
        vec3 offset = point_at(pixel) - here;
        float squared = dot(offset, offset);
        // The threshold keeps the facets of a curved wall from shading each other.
        hidden += max(dot(n, offset) * inversesqrt(squared + 1.0) - 0.15, 0.0) *
                  max(1.0 - squared / (4.0 * radius * radius), 0.0);
    }
    fragment = vec4(is_drawn ? hidden / float(sample_count) : -1.0, here.z, 0, 0);
}
