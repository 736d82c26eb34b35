# shellcheck shell=sh
# Fetches Debian's packages for cross-builds, leaving the system's own apt as it is.
# shellcheck disable=SC2154,SC2016

mirror=${SHADELAB_DEBIAN_MIRROR:-$(apt-get indextargets --no-release-info --format '$(REPO_URI)' |
    grep -m 1 '/debian/$' || true)}
[ -n "$mirror" ] || fail "apt has no Debian mirror; set SHADELAB_DEBIAN_MIRROR"
suite=$(. /etc/os-release && echo "$VERSION_CODENAME")

check_suite() {
    case $suite in
        '' | *[!a-z]*) fail "\"$suite\" is not the name of a Debian suite" ;;
    esac
}

# private_apt deb|deb-src ARCHITECTURE ARGUMENT...
private_apt() {
    state=$root/build-deps/apt/$1-$2
    mkdir -p "$state/lists/partial"
    echo "$1 [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$state/sources.list"
    architecture=$2
    shift 2
    apt-get -qq -o Dir::Etc::sourcelist="$state/sources.list" -o Dir::Etc::sourceparts=- \
        -o Dir::State::lists="$state/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$state" \
        -o APT::Architecture="$architecture" -o APT::Architectures="$architecture" -o Acquire::Languages=none \
        -o APT::Sandbox::User="$(id -un)" "$@" >&2
}

# Unpacks each source package into build-deps/sources/NAME.
fetch_sources() (
    mkdir -p "$root/build-deps/sources"
    cd "$root/build-deps/sources" || exit
    private_apt deb-src amd64 update
    for name in "$@"; do
        if [ ! -d "$name" ]; then
            private_apt deb-src amd64 source --download-only --only-source "$name"
            dpkg-source -q --no-check -x "$name"_*.dsc "$name" >&2
        fi
    done
)

# unpack_packages ARCHITECTURE FOLDER NAME...
unpack_packages() (
    architecture=$1
    mkdir -p "$2/debs"
    cd "$2/debs" || exit
    shift 2
    private_apt deb "$architecture" update
    private_apt deb "$architecture" download "$@"
    for deb in *.deb; do
        dpkg-deb -x "$deb" ..
    done
)

# build_dependency SOURCE PREFIX [SETTING...]: installs a static library, without its own tests and manuals.
build_dependency() {
    dependency_source=$1
    dependency_prefix=$2
    dependency=$2/build/$(basename -- "$1")
    shift 2
    cmake -S "$dependency_source" -B "$dependency" -G Ninja --log-level=WARNING -Wno-dev --no-warn-unused-cli \
        -DCMAKE_BUILD_TYPE=Release -DCMAKE_INSTALL_PREFIX="$dependency_prefix" -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF \
        -DFMT_TEST=OFF -DFMT_DOC=OFF -DBUILD_GMOCK=OFF "$@" >&2
    build "$dependency" --target install
}
