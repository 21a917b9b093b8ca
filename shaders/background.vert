uniform vec4 sky;
uniform vec4 ground;

out vec3 colour;

// One triangle that covers the screen.
void main() {
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0;
    gl_Position = vec4(corner * 2.0 - 1.0, 0, 1);
    colour = mix(ground.rgb, sky.rgb, corner.y);
}
