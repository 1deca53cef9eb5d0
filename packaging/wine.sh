#!/bin/sh
# Runs a command in a small Debian 13 that has Wine 10, and sets that up in the folder ROOT the first time.
# Usage, as root: wine.sh ROOT SHARED COMMAND...   The folder SHARED is seen there under its own path.
# Debian 12's Wine 8 will not do: neither pydantic nor Saxon loads in it.
set -eu
root=$1 shared=$2
shift 2

if [ -z "${MULU_OWN_MOUNTS:-}" ]; then
    # In a namespace of their own, the mounts end with the command.
    MULU_OWN_MOUNTS=1 exec unshare --mount sh "$0" "$root" "$shared" "$@"
fi

mkdir -p "$root"
[ -x "$root/usr/bin/apt-get" ] || debootstrap --variant=minbase trixie "$root" >&2
mkdir -p "$root$shared"
mount -t proc proc "$root/proc"
mount --rbind /dev "$root/dev"
mount --bind "$shared" "$root$shared"

inside() {
    chroot "$root" env -i PATH=/usr/sbin:/usr/bin HOME=/root LANG=zh_CN.UTF-8 WINEDEBUG=-all XDG_RUNTIME_DIR=/tmp \
        WINEDLLOVERRIDES='mscoree,mshtml=;winedbg.exe=d' "$@"
}

if [ ! -e "$root/ready" ]; then
    chroot "$root" env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends wine wine64 locales >&2
    chroot "$root" localedef -i zh_CN -f UTF-8 zh_CN.UTF-8
    inside wine wineboot --init >&2
    inside wineserver --wait
    touch "$root/ready"
fi

trap 'inside wineserver --kill || true' EXIT
inside env --chdir="$shared" "$@"
