#!/usr/bin/env bash
# Drives the real window with xdotool, and checks what it saves with `karst sample`.
#
#   xvfb-run --server-args='-noreset -screen 0 1280x800x24' end_to_end.sh PATH_OF_KARST
set -euo pipefail
karst=$1
folder=$(mktemp -d)
studio=
trap '[[ -z $studio ]] || kill -9 "$studio"; rm -rf "$folder"' EXIT
cd "$folder"
export XDG_STATE_HOME=$folder/state KARST_UI_SCALE=1 KARST_VULKAN_VALIDATION=1

# The middles of the view and of the canvas, in a window of this size.
readonly size=900x600 view=(450 183) canvas=(450 476)

fail() {
    echo "FAILED: $*" >&2
    cat errors >&2
    exit 1
}

wait_until() {
    local end=$((SECONDS + 120))
    until "$@"; do
        ((SECONDS < end)) || fail "timed out waiting for: $*"
        kill -0 "$studio" || fail "the editor stopped"
        sleep 0.1
    done
}

title_is() {
    window=$(xdotool search --name "^$1 - Karst Studio$") && [[ $window ]]
}

start() {
    "$karst" studio world.json --size "$size" 2>>errors &
    studio=$!
    wait_until title_is world.json
    xdotool windowmove "$window" 0 0 windowfocus --sync "$window"
}

point() {
    xdotool mousemove --window "$window" "$1" "$2"
}

# The title has a star while there is something to save.
save() {
    wait_until title_is '\*world.json'
    xdotool key ctrl+s
    wait_until title_is world.json
}

quit() {
    xdotool key ctrl+q
    wait "$studio" || fail "the editor ended with status $?"
    studio=
}

# How many points of a grid at a height are air.
air_at() {
    awk -v y="$1" 'BEGIN { for (x = -400; x <= 400; x += 3) for (z = -400; z <= 400; z += 3) print x, y, z }' |
        "$karst" sample world.json --save world.karst | grep -cvE '^(-|0$)' || true
}

expect_holes() {
    local count
    count=$(air_at -8)
    (($1 ? count > 0 && count < 60 : count == 0)) || fail "$2, but $count points below the ground are air"
}

echo '{"generator": {"type": "Graph", "nodes": {"out": {"type": "OutputSDF"}}}}' >world.json
start
point "${view[@]}"
xdotool key 2 click 1
save
expect_holes 1 "a click with Dig should make a hole"
xdotool key ctrl+z
save
expect_holes 0 "undo should fill it"
xdotool key ctrl+y
save
expect_holes 1 "redo should bring it back"

# A node appears with its corner at the pointer, and has its output at the right of its title.
point $((canvas[0] - 210)) $((canvas[1] - 85))
xdotool key space sleep 0.2 type SdfSphere
xdotool key Return
point $((canvas[0] - 40)) $((canvas[1] - 67))
xdotool mousedown 1
point "${canvas[@]}"
xdotool mouseup 1 key ctrl+s
wait_until grep -q '"sdf": "sdf_sphere"' world.json
quit
[[ $(echo 300 0 400 | "$karst" sample world.json) == 499 ]] || fail "the wired sphere is not the terrain"
[[ $(echo 0 -8 0 | "$karst" sample world.json --save world.karst) != -* ]] || fail "the save does not fit"

# Reopened, it has the graph and the history. Then it is killed with an undo unsaved, and recovers.
start
xdotool key ctrl+z
wait_until title_is '\*world.json'
wait_until compgen -G 'state/karst/*/unsaved' >/dev/null
sleep 1
kill -9 "$studio"
wait "$studio" 2>/dev/null || true
start
xdotool key Return
save
quit
"$karst" check world.json --save world.karst | grep 'no shapes, 0 chunks' >/dev/null || fail "the recovered undo was not saved"
grep -q sdf_sphere world.json || fail "the graph was lost"

"$karst" studio world.json --size "$size" --screenshot shot.png 2>>errors
[[ $(head -c 4 shot.png | tail -c 3) == PNG ]] || fail "there is no screenshot"
[[ ! -s errors ]] || fail "the editor printed messages"
