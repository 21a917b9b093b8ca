flat out vec4 label;

void main() {
    Placed placed = place();
    gl_Position = clip_from_centred * vec4(placed.centred, 1);
    // The part's number, counted from one, a byte to each channel.
    label = vec4((ivec4(placed.part + 1) >> ivec4(0, 8, 16, 24)) & 255) / 255.0;
}
