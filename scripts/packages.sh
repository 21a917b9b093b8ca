# The Debian 12 packages that the other scripts need. Sourced, not run.

build_packages=(
    g++ cmake ninja-build pkg-config ccache mold
    libeigen3-dev libfmt-dev libtbb-dev libgmp-dev libxxhash-dev libhwy-dev
    libcli11-dev tcl8.6-dev nlohmann-json3-dev
    zlib1g-dev libisal-dev libpng-dev libgif-dev
    lib3mf-dev libzip-dev libtinygltf-dev libocct-data-exchange-dev
    qtbase5-dev libqt5svg5-dev libglm-dev libgl1-mesa-dri fonts-dejavu-core fonts-inter
)
test_packages=(
    libgtest-dev libgmock-dev libcgal-dev libembree-dev
    xvfb xauth admesh assimp-utils
)
deb_packages=(dpkg-dev file)
fuzz_packages=(clang-19 libclang-rt-19-dev llvm-19)
lint_packages=(
    git python3 python3-numpy flake8 mypy
    clang-format-19 clang-tidy-19 libclang-19-dev llvm-19-dev
)

install_missing() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian; assuming the equivalents of these are installed: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}
