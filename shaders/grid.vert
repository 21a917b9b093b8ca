// Lines, not a textured plane: they touch far fewer pixels. Places are counted in grid steps.

uniform mat4 clip_from_centred;
uniform vec3 origin;
uniform vec3 u_step;
uniform vec3 v_step;
uniform vec3 fading; // where the grid is strongest, and how far from there it ends
uniform vec2 zero;   // where the world's axes cross
uniform int reach;
uniform float fineness;
uniform vec4 ink;
uniform vec4 u_ink;
uniform vec4 v_ink;

flat out vec4 line_ink;
out vec2 from_focus;

void main() {
    int line = (gl_VertexID >> 2) - reach;
    bool along_u = (gl_VertexID & 2) == 0;
    float end = float((gl_VertexID & 1) == 0 ? -reach : reach);
    vec2 place = along_u ? vec2(end, line) : vec2(line, end);
    gl_Position = clip_from_centred * vec4(origin + place.x * u_step + place.y * v_step, 1);
    from_focus = (place - fading.xy) / fading.z;

    line_ink = ink;
    if (abs(line) % 10 != 0) line_ink.a *= 0.12 + 0.5 * fineness;
    if (abs(float(line) - (along_u ? zero.y : zero.x)) < 0.5)
        line_ink = vec4(along_u ? u_ink.rgb : v_ink.rgb, 0.55);
}
