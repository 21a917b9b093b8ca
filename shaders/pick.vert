flat out vec4 label;

void main() {
    Placed placed = place();
    emit(placed.centred, 0.0);
    // The part's number, counted from one, a byte to each channel.
    label = vec4((ivec4(placed.part + 1) >> ivec4(0, 8, 16, 24)) & 255) / 255.0;
}
