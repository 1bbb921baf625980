# shellcheck shell=bash
# What scripts/run, scripts/test and .ci/run share. Nothing here reads standard input or writes
# standard output: those belong to the program that is run afterwards.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck source=scripts/shipping.sh
source "$root/scripts/shipping.sh"

# Installs whichever of the named Debian packages are missing.
install_packages() {
    # On other systems CMake names whatever it cannot find.
    command -v dpkg-query >/dev/null || return 0
    local installed package missing=()
    installed=$(dpkg-query --show --showformat '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
    for package; do
        [[ $'\n'$installed == *$'\n'"$package installed"* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo here. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        apt=(sudo "${apt[@]}")
    fi
    echo "Installing ${missing[*]}" >&2
    # One unreachable source fails the update, yet the packages may come from another.
    "${apt[@]}" update </dev/null >&2 || true
    "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" </dev/null >&2
}

# Installs what the library and the command need, and any further packages named.
install_build_packages() {
    install_packages g++ cmake ninja-build libcli11-dev libfmt-dev libhwy-dev libpng-dev \
        libmeshoptimizer-dev libsqlite3-dev libstb-dev libtinyexr-dev libzstd-dev \
        nlohmann-json3-dev libvulkan-dev glslang-dev mesa-vulkan-drivers libglfw3-dev \
        libimgui-dev liblz4-dev fonts-dejavu-core "$@"
}

# Brings build/PRESET up to date, silently if it already is. Further arguments are for the build.
build_preset() (
    local preset=$1 folder=build/$1 launcher=
    cd "$root" || exit
    mkdir -p "$folder"
    exec </dev/null >&2 9>"$folder/.lock"
    # Both ends of a pipeline may be scripts/run.
    if command -v flock >/dev/null; then flock 9; fi

    if [[ ! $folder/.configured -nt CMakePresets.json ]]; then
        if command -v ccache >/dev/null; then launcher=ccache; fi
        cmake --preset "$preset" --log-level=WARNING "-DCMAKE_CXX_COMPILER_LAUNCHER=$launcher"
        touch "$folder/.configured"
    fi
    cmake --build --preset "$preset" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(processors)}" "${@:2}" |
        without_lines 'Re-checking globbed directories|no work to do'
)

# Shows a command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) && return
    printf '%s\nFailed: %s\n' "$output" "$*" >&2
    return 1
}

without_lines() {
    grep --line-buffered -Ev "$1" || true
}

processors() {
    nproc 2>/dev/null || getconf _NPROCESSORS_ONLN
}
