# shellcheck shell=bash
# Runs Windows programs. Include it after scripts/common.sh.

# Installs Wine if it is missing, and makes a Windows of its own in the cache.
prepare_wine() {
    install_packages wine64 wine
    export WINEPREFIX=${karst_cache:?}/wine WINEDEBUG=-all
    # Wine would offer to download Mono and Gecko, and wait in its debugger after a crash.
    export WINEDLLOVERRIDES='mscoree,mshtml,winedbg.exe,winemenubuilder.exe=d'
    mkdir -p "$WINEPREFIX"
    # The locale tells Wine that the names of files are UTF-8. Its own code page stays 1252.
    export LC_ALL=C.UTF-8
    unset DISPLAY WAYLAND_DISPLAY
    # Debian's `wine` command asks for the 32-bit Wine at every start.
    wine=/usr/lib/wine/wine64
    # Wine's services outlive the first program, and must not hold on to its output.
    "$wine" wineboot </dev/null &>/dev/null
}
