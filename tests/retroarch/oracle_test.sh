#!/bin/sh
# Draws the presets of this folder, and what the lab exports of them, in the real RetroArch, and compares.
# Usage: oracle_test.sh PROGRAM
set -eu
for tool in retroarch xvfb-run dbus-run-session; do
    command -v "$tool" >/dev/null || {
        echo "This needs retroarch, xvfb and dbus."
        exit 77
    }
done
program=$(realpath "$1")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cp "$(dirname -- "$0")"/* "$folder"
cd "$folder"
export LIBGL_ALWAYS_SOFTWARE=1
unset WAYLAND_DISPLAY

cat >retroarch.cfg <<'EOF'
video_driver = "gl"
input_driver = "x"
audio_driver = "null"
menu_driver = "null"
video_fullscreen = "true"
video_windowed_fullscreen = "true"
video_shader_enable = "true"
video_gpu_screenshot = "true"
video_smooth = "false"
video_vsync = "false"
video_font_enable = "false"
builtin_imageviewer_enable = "true"
config_save_on_exit = "false"
EOF
"$program" render zoom.glsl -t source,ZOOM=1 --size 280x210 -o frame.png
"$program" render dunes --size 256x256 -o table.png

# RetroArch runs $1, and the lab the rest of the arguments. The screenshot after nine frames shows frame 10.
compare() {
    preset=$1
    shift
    echo "$preset against $*"
    rm -f real.png
    HOME=$folder XDG_CONFIG_HOME=$folder timeout 120 dbus-run-session xvfb-run -a -s '-screen 0 640x480x24' \
        retroarch -v -c retroarch.cfg "--set-shader=$folder/$preset" --max-frames=9 --max-frames-ss \
        --max-frames-ss-path=real.png frame.png >retroarch.log 2>&1 || {
        cat retroarch.log
        exit 1
    }
    "$program" render "$@" --input frame.png --size 640x480 --time 0.1667 -o lab.png
    "$program" diff real.png lab.png --max-flip "$limit"
}

limit=0.003
for name in scales.glslp inputs.glslp reference.glslp; do
    compare "$name" "$name"
done
"$program" export inputs.glslp -t source,GAIN=0.5 --host retroarch -o adjustable
compare adjustable/tuned.glslp inputs.glslp -t source,GAIN=0.5
"$program" export reference.glslp --fixed-inputs --host retroarch -o baked
compare baked/tuned.glslp reference.glslp

# Against the original's picture, so the rounding of what the added passes store counts too.
limit=0.008
for name in beam.glsl staged.glslp; do
    for device in desktop mobile; do
        "$program" export "$name" -t "source,stage=auto,stage-for=$device" --fixed-inputs --host retroarch -o "$name-$device"
        grep -q alias "$name-$device/tuned.glslp"
        compare "$name-$device/tuned.glslp" "$name"
    done
done

"$program" export scales.glslp -t source,stage=auto,stage-format=rgba8 --host retroarch -o narrow
[ "$(grep -c float_framebuffer narrow/tuned.glslp)" -eq 0 ]
compare narrow/tuned.glslp scales.glslp
