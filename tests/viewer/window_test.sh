#!/usr/bin/env bash
# Drives the real window under an Xvfb of its own, and holds what it shows against `shadelab render`.
# Usage: window_test.sh PROGRAM
set -euo pipefail

program=$(realpath "$1")
for tool in Xvfb xdotool import compare; do
    command -v "$tool" >/dev/null || { echo "this test needs $tool (xvfb, xdotool, imagemagick)"; exit 1; }
done
folder=$(mktemp -d)
viewer=
server=
cleanup() {
    for process in $viewer $server; do
        kill "$process" 2>/dev/null || true
    done
    wait
    rm -rf "$folder"
}
trap cleanup EXIT
cd "$folder"
export LIBGL_ALWAYS_SOFTWARE=1
# GLX unloads Mesa before the program ends, after which its leaks cannot be told from ours by name.
export ASAN_OPTIONS=detect_leaks=0
unset WAYLAND_DISPLAY

fail() {
    echo "FAILED: $*"
    cat viewer.err 2>/dev/null
    exit 1
}

# Every wait is for a condition, so a loaded machine only makes the test slower.
await() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        ((SECONDS < deadline)) || fail "waited in vain for: $*"
        [[ -z $viewer || $1 == has_quit ]] || ! has_quit || fail "the viewer died while waiting for: $*"
        sleep 0.05
    done
}

shadelab() { "$program" "$@"; }
find_window() { window=$(xdotool search --onlyvisible --name ' - shadelab$' 2>/dev/null); }
title_has() { [[ $(xdotool getwindowname "$window") == *"$1"* ]]; }
title_lacks() { ! title_has "$1"; }
identical() { compare -metric AE "$1" "$2" null: 2>/dev/null; }
printed_more_than() { (($(wc -l <viewer.out) > $1)); }
has_quit() { ! kill -0 "$viewer" 2>/dev/null; }

start() {
    "$program" view "$@" --size 640x400 >viewer.out 2>viewer.err &
    viewer=$!
    await find_window
    xdotool windowfocus --sync "$window"
}

quit() {
    xdotool key ctrl+q
    await has_quit
    wait "$viewer" || fail "the viewer ended with status $?"
    viewer=
}

drag() { xdotool mousemove --window "$window" "$2" "$3" mousedown "$1" mousemove --window "$window" "$4" "$5" mouseup "$1"; }

# Runs the command line that the viewer copies, and names its picture $1.
render_view() {
    local lines
    lines=$(wc -l <viewer.out)
    xdotool key ctrl+c
    await printed_more_than "$lines"
    eval "$(tail -n 1 viewer.out)" >/dev/null
    mv view.png "$1"
}

# Whether a region of the window is that of the picture $1. The default one is clear of labels and notes.
shows() {
    local region=${2:-400x150+120+110}
    timeout 20 import -silent -window "$window" window.ppm && identical "window.ppm[$region]" "$1[$region]"
}

expect_new_view() {
    render_view "$2"
    identical "$1" "$2" && fail "$2 is no different from $1"
    await shows "$2"
}

rests() {
    local before after
    before=$(awk '{print $14 + $15}' "/proc/$viewer/stat")
    sleep 1
    after=$(awk '{print $14 + $15}' "/proc/$viewer/stat")
    ((after - before <= $(getconf CLK_TCK) / 25))
}

shader="it's 100%s ##é \$(mine).glsl"
save_shader() {
    printf 'vec3 reflectance(Surface s, vec3 L) {\n    return %s * max(dot(s.N, L), 0.0);\n}\n' "$1" >editor.tmp
    mv editor.tmp "$shader"
}
save_shader 'vec3(1, 0.2, 0)'
cat >scene.json <<'EOF'
{"nodes": [{"mesh": {"shape": "sphere", "segments": 24}, "scale": [1.6, 1, 1], "rotation": [0, 0, 20]},
           {"light": {}, "translation": [0, 0, 3]}]}
EOF

echo "no display"
status=0
env -u DISPLAY "$program" view 2>viewer.err || status=$?
((status == 3)) && grep -q 'no display.*shadelab render' viewer.err || fail "status $status without a display"

Xvfb -displayfd 3 -screen 0 800x600x24 -nolisten tcp -noreset 3>display 2>xvfb.err &
server=$!
await test -s display
DISPLAY=:$(cat display)
export DISPLAY

echo "open, orbit, pan and zoom"
start scene.json -t lambert -t "$shader"
xdotool key h s
render_view opened.png
await shows opened.png
drag 1 300 200 360 230
expect_new_view opened.png orbited.png
drag 3 300 200 320 190
expect_new_view orbited.png panned.png
xdotool click 4
expect_new_view panned.png mine.png

echo "switch technique"
xdotool key 1 m
await title_has ' - phong - '
expect_new_view mine.png phong.png

echo "wipe"
xdotool key w
await shows phong.png 200x150+100+110
drag 1 320 300 220 300
await shows mine.png 250x150+240+110
shows phong.png 100x150+100+110 || fail "the reference is not left of the wipe"

echo "reload by rename"
xdotool key 2 s
await shows mine.png
save_shader 'vec3(0, 0, 1)'
save_shader 'vec3(0, 1, 0)'
expect_new_view mine.png green.png

echo "break and mend a shader"
# A character that the viewer has not shown yet makes it load its fonts again, as a change of scale does.
save_shader 'misspelt /* λ */'
await title_has '(error)'
await grep -qF "$shader:2" viewer.err
await shows green.png 400x100+120+90
save_shader 'vec3(0, 1, 1)'
await title_lacks '(error)'
expect_new_view green.png mended.png

echo "resize, and rest"
xdotool windowsize --sync "$window" 701 453
xdotool key Home
expect_new_view mended.png resized.png
await rests

echo "keep the size when the panels open"
xdotool key k h
render_view kept.png
identical resized.png kept.png || fail "the picture's size was not kept"
xdotool key h k

echo "drag a light, be asked, and save"
xdotool windowsize --sync "$window" 640 400
xdotool key h
drag 1 326 200 290 160
await title_has 'scene.json*'
xdotool key ctrl+q Escape h p
await test -s shadelab-001.png
xdotool key ctrl+s
xdotool type 'saved copy'
xdotool key Return
await title_has 'saved copy.json - '
quit
shadelab render 'saved copy.json' -t "$shader" -o saved.png >/dev/null
identical saved.png shadelab-001.png || fail "the saved scene is not drawn as it was seen"

echo "reopen at twice the scale, and draw on the CPU"
start 'saved copy.json' --ui-scale 2
cp "$shader" plain.glsl
xdotool key ctrl+o
xdotool type plain.glsl
xdotool key Return
await title_has plain.glsl
xdotool key h s
await shows saved.png 400x200+120+140
xdotool key m r
render_view cpu.png
grep -q -- '--renderer cpu' viewer.out || fail "the renderer was not switched"
await shows cpu.png 400x200+120+140
quit
echo "passed"
