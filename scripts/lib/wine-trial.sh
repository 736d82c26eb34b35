#!/bin/sh
# Part of scripts/windows-cross: runs the given shadelab.exe under Wine, in an empty folder with a display.
set -eu
program=$1
shadelab() { wine "$program" "$@" </dev/null; }
fail() { echo "error: under Wine, $*" >&2; exit 1; }
# Only this prefix's server and programs.
trap 'wineserver -k || true' EXIT

mkdir сцены
echo 'vec3 reflectance(Surface s, vec3 L) { return s.diffuse * max(dot(s.N, L), 0.0); }' >сцены/матовый.glsl
printf 'v -1 -1 0\nv 1 -1 0\nv 0 1 0\nf 1 2 3\n' >сцены/треугольник.obj
cat >сцены/шар.json <<'END'
{"nodes": [{"mesh": {"shape": "sphere"}}, {"mesh": {"file": "треугольник.obj"}, "translation": [0, 0, -1], "scale": [2, 2, 2]},
           {"translation": [2, 3, 4], "light": {"type": "point"}}]}
END
cat >сцены/набор.json <<'END'
{"version": 1, "cases": [{"name": "шар", "scene": "шар.json", "technique": "матовый.glsl", "size": "96x96",
                          "golden": "эталон/шар.png"}]}
END

shadelab --version
for renderer in gl cpu; do
    shadelab render 'сцены\шар.json' --renderer "$renderer" -o "шар-$renderer.png"
    shadelab render hall --size 256x256 -t blinn-phong,rate=adaptive,cull=both --renderer "$renderer" -o "зал-$renderer.png"
    shadelab bench knot --renderer "$renderer" -t phong -t fast-fake --budget 2 --csv "замер-$renderer.csv"
    grep -q fast-fake "замер-$renderer.csv" || fail "bench wrote no results"
done
shadelab diff шар-gl.png шар-cpu.png --max-flip 0.02
shadelab diff зал-gl.png зал-cpu.png --max-flip 0.06

shadelab check сцены/набор.json --update
shadelab check сцены/набор.json --junit итог.xml
sed -i 's/s.diffuse/s.specular/' сцены/матовый.glsl
status=0
shadelab check сцены/набор.json || status=$?
[ "$status" -eq 1 ] || fail "check gave $status for a changed shader"

shadelab view сцены/шар.json -t phong -t fast-fake --size 1100x700 &
viewer=$!
window=$(timeout 120 xdotool search --sync --onlyvisible --name ' - shadelab$') || fail "the viewer opened no window"
# An empty window has few colours.
tries=0
until import -window "$window" viewer.png && [ "$(identify -format %k viewer.png)" -gt 150 ]; do
    tries=$((tries + 1))
    [ "$tries" -lt 60 ] || fail "the viewer drew nothing"
    sleep 1
done
xdotool mousemove --window "$window" 500 400 click 1 windowfocus --sync "$window" key ctrl+q
timeout 60 tail --pid="$viewer" -f /dev/null || fail "the viewer did not quit"
wait "$viewer" || fail "the viewer ended with an error"
