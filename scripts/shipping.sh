# shellcheck shell=bash
# Builds libraries and programs that need only the operating system; see docs/shipping.md.
# scripts/common.sh includes this file. SYSTEM is linux or windows.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
karst_cache=${XDG_CACHE_HOME:-$HOME/.cache}/karst

# The Debian source packages that are linked in. Each has a function in cmake/static_dependencies.
shipped_packages=(sqlite3 libzstd lz4 highway fmtlib meshoptimizer zlib libpng1.6 tinyexr libstb
    nlohmann-json3 cli11)

# build_shipping SYSTEM [cmake --build arguments]
# Installs what is missing, and brings build/ship or build/ship-windows up to date.
build_shipping() {
    local preset
    preset=$(shipping_preset "$1") || return
    prepare_dependencies "$1" "${shipped_packages[@]}"
    # That preset also describes the tests, for scripts/test-windows.
    if [[ $1 == windows ]]; then prepare_dependencies windows googletest tinygltf; fi
    third_party_licences "$1" >"$root/build/$preset/THIRD-PARTY-LICENSES.txt"
    build_preset "$preset" "${@:2}"
}

shipping_preset() {
    case $1 in
        linux) echo ship ;;
        windows) echo ship-windows ;;
        *) echo "$1 is not linux or windows" >&2 && return 2 ;;
    esac
}

# copy_shipped SYSTEM FILE COPY
# Copies a library or program without its symbols. Fails if it needs more than the system has.
copy_shipped() {
    local tools='' own='^(libc\.so\.6|libm\.so\.6|ld-linux.*)$' needed
    if [[ $1 == windows ]]; then tools=x86_64-w64-mingw32- own='^(kernel32|msvcrt|advapi32|shell32)\.dll$'; fi
    needed=$("${tools}objdump" --private-headers "$2" | sed -nE 's/^\s*(NEEDED|DLL Name:)\s+//p')
    if grep -ivE "$own" <<<"$needed" >&2; then
        echo "$2 needs the libraries above, which are not the system's own" >&2
        return 1
    fi
    "${tools}strip" --strip-unneeded -o "$3" "$2"
}

# prepare_dependencies SYSTEM PACKAGE...
# Builds those that the cache lacks, and links to them as `dependencies` in the build folder.
prepare_dependencies() (
    local system=$1 folder recipe prefix package missing=()
    exec </dev/null >&2
    install_packages g++ make cmake ninja-build dpkg-dev tcl
    if [[ $system == windows ]]; then install_packages g++-mingw-w64-x86-64-posix; fi

    recipe=$(sha256sum <"$root/cmake/static_dependencies/CMakeLists.txt")
    prefix=$karst_cache/ship/$system-${recipe:0:12}
    mkdir -p "$prefix"
    exec 9>"$karst_cache/ship/lock"
    flock 9
    for package in "${@:2}"; do
        [[ -f $prefix/licences/$package ]] || missing+=("$package")
    done
    if ((${#missing[@]})); then
        echo "Building ${missing[*]} for $system, once, into $prefix"
        unpack_debian_sources "$karst_cache/ship/sources" "${missing[@]}"
        build_dependencies "$system" "$prefix" "${missing[@]}"
    fi
    folder=$root/build/$(shipping_preset "$system")
    mkdir -p "$folder"
    ln -sfn "$prefix" "$folder/dependencies"
)

# build_dependencies SYSTEM PREFIX PACKAGE...
build_dependencies() {
    local prefix=$2 build=$2/build toolchain='' launcher
    if [[ $1 == windows ]]; then toolchain=$root/cmake/mingw.cmake; fi
    launcher=$(command -v ccache || true)
    shift 2
    rm -rf "$build"
    quietly cmake -S "$root/cmake/static_dependencies" -B "$build" -G Ninja \
        "-DCMAKE_TOOLCHAIN_FILE=$toolchain" "-DCMAKE_INSTALL_PREFIX=$prefix" \
        "-DCMAKE_C_COMPILER_LAUNCHER=$launcher" "-DCMAKE_CXX_COMPILER_LAUNCHER=$launcher" \
        "-DSOURCES=$karst_cache/ship/sources" "-DPACKAGES=$(IFS=';' && echo "$*")"
    quietly cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(processors)}" --target install
    rm -rf "$build"
}

# unpack_debian_sources FOLDER PACKAGE...
# Makes FOLDER/PACKAGE, with Debian's patches applied. It asks the mirrors that apt already uses,
# through lists of its own, so the machine's settings stay as they are.
unpack_debian_sources() (
    local package has_lists=''
    mkdir -p "$1/.apt/lists/partial"
    cd "$1/.apt" || exit
    local own_lists=(-o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=/dev/null
        -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD" -o "APT::Sandbox::User=$(id -un)")
    for package in "${@:2}"; do
        [[ ! -d ../$package ]] || continue
        if [[ ! $has_lists ]]; then
            # shellcheck disable=SC2016  # These are apt's own fields.
            apt-get indextargets --no-release-info --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' \
                'Created-By: Packages' | grep -vF '$(' | sort -u >sources.list
            # A mirror with no sources fails the update, yet another may have them.
            apt-get -qq "${own_lists[@]}" update || true
            has_lists=yes
        fi
        download_debian_source "$package" "${own_lists[@]}"
        quietly dpkg-source --no-check --extract download/*.dsc download/unpacked
        mv download/unpacked "../$package"
    done
    rm -rf download
)

# download_debian_source PACKAGE APT_OPTION...
# Fills the folder `download`. The newest version is tried first, for its security fixes, but a
# mirror may list one that it does not have.
download_debian_source() {
    local version suite
    while read -r version suite; do
        rm -rf download && mkdir download
        if env -C download apt-get -qq "${@:2}" source --download-only --only-source "$1/$suite" &>download.log; then
            return
        fi
        echo "$1 $version could not be had from $suite: $(grep -m1 '^E:' download.log)" >&2
    done < <(apt-cache "${@:2}" madison "$1" | awk '/ Sources$/ {sub("/.*", "", $6); print $3, $6}' | sort -rV)
    echo "No mirror in apt's settings has the source package $1" >&2
    return 1
}

# Prints the licence of everything that is linked in for SYSTEM.
third_party_licences() {
    local licences file runtimes=(gcc-"$(g++ -dumpversion)"-base)
    licences=$root/build/$(shipping_preset "$1")/dependencies/licences
    if [[ $1 == windows ]]; then runtimes=(gcc-mingw-w64-base mingw-w64-common); fi
    licence_section "Karst's acknowledgements" "$root/NOTICE"
    for file in "${shipped_packages[@]}"; do licence_section "$file" "$licences/$file"; done
    for file in "${runtimes[@]}"; do
        licence_section "The compiler's runtime libraries: $file" "/usr/share/doc/$file/copyright"
    done
    licence_section "The licence to which the GCC Runtime Library Exception adds" /usr/share/common-licenses/GPL-3
}

licence_section() {
    printf '======== %s ========\n\n' "$1"
    cat "$2"
    printf '\n\n'
}
