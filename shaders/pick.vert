flat out vec4 ink;

void main() {
    Placed placed = place();
    emit(placed.centred, 0.0);
    // The part's number, counted from one, a byte to each channel.
    ink = vec4((ivec4(placed.part + 1) >> ivec4(0, 8, 16, 24)) & 255) / 255.0;
}
