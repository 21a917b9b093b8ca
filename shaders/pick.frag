flat in vec4 label;

out vec4 fragment;

void main() {
    fragment = label;
}
