// Shade, as dark as the mean of the estimates nearby that are on the same surface.

in vec2 place;

uniform sampler2D estimates;

out vec4 fragment;

void main() {
    ivec2 size = textureSize(estimates, 0);
    ivec2 middle = ivec2(place * vec2(size));
    vec2 own = texelFetch(estimates, middle, 0).rg;
    vec2 sum = vec2(0, 1e-6);
    for (int row = own.x < 0.0 ? 2 : -2; row < 2; ++row)
        for (int column = -2; column < 2; ++column) {
            vec2 other = texelFetch(estimates, clamp(middle + ivec2(column, row), ivec2(0), size - 1), 0).rg;
            float weight = other.x < 0.0 ? 0.0 : max(1.0 - abs(other.y - own.y) / 16.0, 0.0);
            sum += weight * vec2(other.x, 1);
        }
    fragment = vec4(0.01, 0.015, 0.04, min(1.5 * sum.x / sum.y, 0.6));
}
