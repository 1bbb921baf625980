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
    mkdir -p "$1/addons"
    ln -sfn "$addon" "$1/addons/karst"
    quietly "$GODOT" --headless --path "$1" --import </dev/null
}

# Sets GODOT to the editor: the one named already, one on the PATH, or else Debian unstable's.
find_godot() {
    if [[ -z ${GODOT:-} ]] && godot --version 2>/dev/null | grep -qE '^4\.([6-9]|[1-9][0-9])'; then
        GODOT=$(command -v godot)
    fi
    if [[ -z ${GODOT:-} ]]; then
        install_godot
        GODOT=$godot_cache/godot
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
    install_packages debian-archive-keyring
    echo "Unpacking Godot into $godot_cache"
    local apt=$godot_cache/apt package
    mkdir -p "$apt"/{lists,archives}/partial "$godot_cache/root"
    download_unstable "$apt" godot godot-template-release mesa-vulkan-drivers libvulkan1 \
        libgl1-mesa-dri libgl1 libxcursor1 libxinerama1 libxi6 libxrandr2 libxkbcommon0
    for package in "$apt"/archives/*.deb; do dpkg-deb --extract "$package" "$godot_cache/root"; done
    rm -r "$apt"
    write_launchers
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

# `run PROGRAM` starts a program with the unpacked libraries; `godot` starts the editor so.
write_launchers() {
    cat >"$godot_cache/run" <<'END'
#!/bin/sh
root=$(dirname "$0")/root
lib=$root/usr/lib/x86_64-linux-gnu
export VK_DRIVER_FILES="${VK_DRIVER_FILES:-$root/usr/share/vulkan/icd.d}"
export LIBGL_DRIVERS_PATH="$lib/dri"
exec "$lib/ld-linux-x86-64.so.2" --library-path "$lib:$lib/pulseaudio" "$@"
END
    cat >"$godot_cache/godot" <<'END'
#!/bin/sh
here=$(dirname "$0")
exec "$here/run" "$here/root/usr/bin/godot" "$@"
END
    chmod +x "$godot_cache/run" "$godot_cache/godot"
}
