#!/bin/sh
# Runs one file of tests, or skips it where scripts/test has not installed what it needs: run.sh FILE
set -eu
if ! command -v node >/dev/null || ! command -v "${SHADELAB_BROWSER:-/usr/bin/chromium}" >/dev/null ||
    [ ! -d "$(dirname -- "$0")/../../node_modules" ]; then
    echo "This needs Node.js, Chromium and npm ci."
    exit 77
fi
exec node "$1"
