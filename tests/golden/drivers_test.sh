#!/bin/sh
# The screenshots and a short benchmark on Mesa's other drivers: drivers_test.sh SHADELAB FAILURES
set -eu
program=$1
suite=$(dirname -- "$0")/suite.json
export LIBGL_ALWAYS_SOFTWARE=1

# expect TEXT PATTERN...
expect() {
    text=$1
    shift
    for pattern in "$@"; do
        printf '%s\n' "$text" | grep -qE -- "$pattern" || { printf 'no "%s" in:\n%s\n' "$pattern" "$text"; exit 1; }
    done
}

for driver in zink softpipe; do
    expect "$(GALLIUM_DRIVER=$driver "$program" info)" "^Device +$driver"
done
GALLIUM_DRIVER=zink "$program" check "$suite" --failures "$2/zink"
# softpipe has exactly OpenGL 3.3, no MSAA, and its own texture filtering.
GALLIUM_DRIVER=softpipe "$program" check "$suite" --max-flip 0.02 --failures "$2/softpipe"

# softpipe's plain derivative is one for a whole quad, so its pixels share the 24 lights only by the fine ones.
lanterns=$(dirname -- "$0")/scenes/lanterns.json
mkdir -p "$2"
expect "$(GALLIUM_DRIVER=softpipe "$program" render "$lanterns" -t ggx,share=quad --size 64x64 -o "$2/shared.png" --json)" \
    '"lights_per_pixel": 1[0-5]'
# Without them each pixel must add every light.
for share in off quad; do
    GALLIUM_DRIVER=softpipe MESA_EXTENSION_OVERRIDE=-GL_ARB_derivative_control \
        "$program" render "$lanterns" -t "ggx,share=$share" --size 64x64 -o "$2/share-$share.png" 2>"$2/warning.txt"
done
expect "$(cat "$2/warning.txt")" 'share=quad gains nothing'
expect "$("$program" diff "$2/share-off.png" "$2/share-quad.png" --json)" '"max_error": [01],'

# Zink queues frames, and takes far longer to shade these than to submit them.
expect "$(GALLIUM_DRIVER=zink "$program" bench hall --size 256x256 -t phong --budget 1 --json)" \
    '"bound": "gpu"' '"suggested_size": null' '"repeats_scale": true'

# This driver draws nothing, so every frame is CPU-bound.
report=$(GALLIUM_NOOP=1 "$program" bench hall --size 128x128 -t phong -t phong,rate=vertex --budget 1)
expect "$report" 'frame is CPU-bound' 'Try --size [0-9]+x[0-9]+'
case $report in *'Lighting is'*) echo "a share was claimed for lighting: $report" && exit 1 ;; esac
