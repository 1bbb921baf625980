# shellcheck shell=bash
# What the scripts of the Godot addon share. Source scripts/common.sh first.

godot_cache=${karst_cache:?}/godot
addon=${root:?}/build/godot/addons/karst

# build_addon SYSTEM...
# Brings the addon's folder up to date, with the library of each system.
build_addon() {
    local system build library
    find_godot
    install_packages rsync
    mkdir -p "$addon/bin"
    # Godot writes files of its own beside the addon's, in every project that links to it.
    rsync --archive --delete --exclude=/bin --exclude='*.uid' --exclude='*.import' \
        "$root/integrations/godot/addon/" "$addon"
    cp "$root/LICENSE" "$addon"
    for system; do
        build_shipping "$system" --target karst_godot
        build=$root/build/$(shipping_preset "$system")
        for library in "$build"/karst_godot."$system".*; do
            [[ $library -nt $addon/bin/${library##*/} ]] || continue
            # By renaming, since an open editor may have the old file mapped.
            copy_shipped "$system" "$library" "$addon/bin/.new"
            mv "$addon/bin/.new" "$addon/bin/${library##*/}"
        done
        cat "$build/THIRD-PARTY-LICENSES.txt" >>"$addon/THIRD-PARTY-LICENSES.txt"
    done
}

# Links the addon into the project in FOLDER, and has Godot take note of both.
prepare_project() {
    mkdir -p "$1/addons" "$1/.godot"
    # Godot 4.6 may crash as it quits if it found an extension only moments before.
    grep -qs karst "$1/.godot/extension_list.cfg" || echo res://addons/karst/karst.gdextension >>"$1/.godot/extension_list.cfg"
    ln -sfn "$addon" "$1/addons/karst"
    quietly "$GODOT" --headless --path "$1" --import </dev/null
}

# choose_physics FOLDER ENGINE, for a project or an exported game.
choose_physics() {
    printf '[physics]\n3d/physics_engine="%s"\n' "$2" >"$1/override.cfg"
}

# export_project FOLDER GAME
# Exports a prepared project with the release template, as the program GAME.
export_project() {
    cat >"$1/export_presets.cfg" <<END
[preset.0]
name="Linux"
platform="Linux"
export_filter="all_resources"
include_filter=""
exclude_filter=""

[preset.0.options]
custom_template/release="${GODOT_TEMPLATE:-}"
binary_format/architecture="x86_64"
END
    mkdir -p "$(dirname "$2")"
    quietly "$GODOT" --headless --path "$1" --export-release Linux "$2" </dev/null
}

# Sets GODOT to the editor: the one named already, one on the PATH, or else Debian unstable's.
# With that one it also sets GODOT_TEMPLATE, to the template for release exports.
find_godot() {
    if [[ -z ${GODOT:-} ]] && godot --version 2>/dev/null | grep -qE '^4\.([6-9]|[1-9][0-9])'; then
        GODOT=$(command -v godot)
    fi
    if [[ -z ${GODOT:-} ]]; then
        install_godot
        GODOT=$godot_cache/godot
        export GODOT_TEMPLATE=${GODOT_TEMPLATE:-$godot_cache/root/usr/bin/godot-template-release}
    fi
    export GODOT
}

# Unpacks Debian unstable's Godot, its release template and all their libraries into the cache.
# That needs no root, and changes nothing else on the machine.
install_godot() (
    [[ ! -x $godot_cache/godot ]] || return 0
    exec </dev/null >&2
    if ! command -v apt-get >/dev/null; then
        echo "Godot was not found. Set GODOT to the editor of Godot 4.6 or later."
        return 1
    fi
    install_packages debian-archive-keyring patchelf
    echo "Unpacking Godot into $godot_cache"
    local apt=$godot_cache/apt package
    mkdir -p "$apt"/{lists,archives}/partial "$godot_cache/root"
    download_unstable "$apt" godot godot-template-release mesa-vulkan-drivers libvulkan1 \
        libgl1-mesa-dri libgl1 libxcursor1 libxinerama1 libxi6 libxrandr2 libxkbcommon0
    for package in "$apt"/archives/*.deb; do dpkg-deb --extract "$package" "$godot_cache/root"; done
    rm -r "$apt"
    use_unpacked_libraries
)

# Downloads packages of Debian unstable, with all that they depend on, into FOLDER/archives.
download_unstable() {
    local folder=$1 mirror
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' |
        grep -m 1 -E '/debian/?$') || {
        echo "None of apt's sources is a Debian mirror. Set GODOT to the editor of Godot 4.6 or later."
        return 1
    }
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror sid main" >"$folder/sources.list"
    : >"$folder/status"
    local apt=(apt-get -qq -o "Dir::Etc::SourceList=$folder/sources.list" -o Dir::Etc::SourceParts=/dev/null
        -o "Dir::State::Lists=$folder/lists" -o "Dir::State::status=$folder/status"
        -o "Dir::Cache=$folder" -o "Dir::Cache::Archives=$folder/archives" -o Debug::NoLocking=true
        -o "APT::Sandbox::User=$(id -un)")
    "${apt[@]}" update
    "${apt[@]}" install --yes --download-only --no-install-recommends "${@:2}"
}

# Points the editor and the template at the unpacked libraries. Each then starts like any program,
# as it must when the editor runs a game, and after an export.
use_unpacked_libraries() {
    local lib=$godot_cache/root/usr/lib/x86_64-linux-gnu program library
    # A library with a search path of its own would not look in the program's.
    for library in "$lib"/*.so.* "$lib"/pulseaudio/*.so; do
        if [[ ! -L $library && $(patchelf --print-rpath "$library" 2>/dev/null) ]]; then
            patchelf --remove-rpath "$library"
        fi
    done
    for program in godot godot-template-release; do
        patchelf --set-interpreter "$lib/ld-linux-x86-64.so.2" "$godot_cache/root/usr/bin/$program"
        patchelf --force-rpath --set-rpath "$lib:$lib/pulseaudio" "$godot_cache/root/usr/bin/$program"
    done
    cat >"$godot_cache/godot" <<'END'
#!/bin/sh
root=$(dirname "$0")/root
# The machine's own Mesa is of another version, and the two must share neither drivers nor a cache.
nvidia=$(find /usr/share/vulkan/icd.d -name 'nvidia*.json' -printf ':%p' 2>/dev/null)
export VK_DRIVER_FILES="${VK_DRIVER_FILES:-$root/usr/share/vulkan/icd.d$nvidia}"
export MESA_SHADER_CACHE_DIR="$root/shader-cache"
exec "$root/usr/bin/godot" "$@"
END
    chmod +x "$godot_cache/godot"
}
