# shellcheck shell=sh
# What the scripts share. The caller sets $root. Everything here talks on standard error.
# shellcheck disable=SC2154

say() { printf '%s\n' "$*" >&2; }
fail() { say "error: $*"; exit 2; }
have() { command -v "$1" >/dev/null 2>&1; }

as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    elif have sudo; then
        sudo "$@"
    else
        fail "there is no sudo; run this as root, then try again: $*"
    fi
}

# Installs those of the named Debian packages that are missing.
apt_install() {
    installed=$(dpkg-query -W -f '${db:Status-Status}:${Package} ' "$@" 2>/dev/null || true)
    missing=
    for package in "$@"; do
        case " $installed" in
            *" installed:$package "*) ;;
            *) missing="$missing $package" ;;
        esac
    done
    [ -n "$missing" ] || return 0
    say "Installing:$missing"
    # One broken source of some other program should not stop us.
    as_root apt-get -qq update >&2 </dev/null || true
    # shellcheck disable=SC2086
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 install \
        --no-install-recommends $missing >&2 </dev/null
}

# The names in the given groups of a list such as packages/debian.txt.
packages_in() {
    list=$1
    shift
    for group in "$@"; do
        sed -n "s/^$group: *//p" "$root/scripts/packages/$list.txt"
    done
}

# Homebrew has the compiled libraries. The rest are sources and a generator, kept in build-deps/.
brew_install() {
    have brew || fail "Homebrew is needed: see https://brew.sh"
    prefix=$(brew --prefix)
    for formula in $(packages_in homebrew "$@"); do
        [ -e "$prefix/opt/$formula" ] || brew install "$formula" >&2 </dev/null
    done
    deps=$root/build-deps
    # shellcheck disable=SC2046
    set -- $(packages_in homebrew sources)
    while [ $# -gt 0 ]; do
        [ -d "$deps/${1#*/}" ] ||
            git -c advice.detachedHead=false clone -q --depth 1 -b "$2" "https://github.com/$1" "$deps/${1#*/}" >&2
        CMAKE_INCLUDE_PATH=$deps/${1#*/}${CMAKE_INCLUDE_PATH:+:$CMAKE_INCLUDE_PATH}
        shift 2
    done
    if [ ! -x "$deps/python/bin/glad" ]; then
        "$prefix/bin/python3" -m venv "$deps/python" >&2
        "$deps/python/bin/pip" -q install 'glad2>=2,<3' >&2
    fi
    export CMAKE_INCLUDE_PATH PATH="$deps/python/bin:$PATH" SHADELAB_IMGUI_SOURCE="$deps/imgui"
}

# Installs what the named groups of scripts/packages/ need. SHADELAB_NO_INSTALL=1 leaves that to you.
need() {
    if [ -n "${SHADELAB_NO_INSTALL:-}" ]; then
        return 0
    elif [ "$(uname -s)" = Darwin ]; then
        brew_install "$@"
    elif have apt-get; then
        # shellcheck disable=SC2046
        apt_install $(packages_in debian "$@")
    elif [ ! -f "$root/build/build.ninja" ]; then
        say "Neither apt nor Homebrew is here. If the build fails, install what Debian calls:"
        packages_in debian "$@" >&2
    fi
}

# Installs Chromium, Node.js and the packages of package-lock.json, which test and lint the web pages.
need_web() {
    [ -z "${SHADELAB_NO_INSTALL:-}" ] || return 0
    need web
    # Debian packages npm apart, while other builds of Node.js bring their own and conflict with that one.
    have npm || need npm
    if have npm && ! cmp -s "$root/package-lock.json" "$root/node_modules/.installed-lock.json"; then
        (cd "$root" && npm ci >&2 </dev/null)
        cp "$root/package-lock.json" "$root/node_modules/.installed-lock.json"
    fi
}

# configure PRESET FOLDER [-DNAME=VALUE]...: runs CMake, unless the folder already has those values.
configure() {
    preset=$1
    folder=$2
    shift 2
    cache=$folder/CMakeCache.txt
    # The cache of a checkout that was moved or copied still points at the old one.
    if [ -f "$cache" ] && ! grep -qxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$cache"; then
        rm -rf "$cache" "$folder/CMakeFiles"
    fi
    if [ ! -f "$cache" ] || { [ ! -f "$folder/build.ninja" ] && [ ! -f "$folder/Makefile" ]; }; then
        rm -f "$cache"
        cmake -S "$root" -B "$folder" --preset "$preset" --log-level=WARNING "$@" >&2
        return
    fi
    for setting in "$@"; do
        if ! sed 's/^\([^:]*\):[A-Z]*=/-D\1=/' "$cache" | grep -qxF -- "$setting"; then
            cmake -S "$root" -B "$folder" --log-level=WARNING "$@" >&2
            return
        fi
    done
}

# build FOLDER [ARGUMENT]...: says nothing when there is nothing to do.
build() {
    # The status comes back on a descriptor of its own, as sh has no pipefail.
    status=$({ { if cmake --build "$@" 2>&1 3>&- </dev/null; then echo 0 >&3; fi; } |
        grep --line-buffered -v -e 'Re-checking globbed' -e 'no work to do' >&2 || true; } 3>&1)
    [ "$status" = 0 ] || fail "the build failed"
}

# The C++ files that a configured folder compiles, each ended by a zero byte.
compiled_files() {
    sed -n 's/^ *"file": "\(.*\.c[px][px]\)",*$/\1/p' "$1/compile_commands.json" | tr '\n' '\0'
}

# Inside a subshell: waits until no other script is building in the folder.
lock() {
    mkdir -p "$1"
    if have flock; then
        exec 9>"$1/.lock"
        flock 9
    fi
}
