// Stands before each vertex shader that draws things of the world. "Centred" space is the world,
// moved so that the view's centre is its origin.

uniform mat4 clip_from_centred;
uniform mat3 view_from_world;
uniform vec3 centre_high;
uniform vec3 centre_low;
uniform float pixel_size; // at the centre of the view
uniform float nearness;   // one over the eye's distance from there; zero if it is at infinity
uniform vec4 section;     // a plane in centred space, positive where things are kept

// The large parts must cancel before the small ones are added. The clamp keeps a compiler from
// reordering the sum.
vec3 centred_of(vec3 high, vec3 low) {
    return clamp(high - centre_high, -1e30, 1e30) + (low - centre_low);
}

vec3 to_eye(vec3 centred) {
    return vec3(0, 0, 1) * view_from_world - nearness * centred;
}

// `lift` is towards the eye. It decides what hides what, and moves nothing on the screen.
void emit(vec3 centred, float lift) {
    gl_Position = clip_from_centred * vec4(centred + lift * to_eye(centred), 1);
    gl_ClipDistance[0] = dot(section, vec4(centred, 1));
}
