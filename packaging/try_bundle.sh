#!/bin/sh
# Tries the bundle in FOLDER from a read-only place with spaces and Chinese in its path.
# Usage, with mounts of its own (see wine.sh, or unshare --map-root-user --mount): try_bundle.sh FOLDER
set -eu
place="$(mktemp -d)/档案 工具 (1)"
mkdir "$place"
trap 'umount --lazy "$place" && rmdir "$place" "$(dirname "$place")"' EXIT
mount --bind -o ro "$1" "$place"
if [ -e "$place/mulu.bat" ]; then
    wine "$place/python/python.exe" -B "$(dirname "$0")/check_bundle.py" "Z:$place"
else
    "$place/python/bin/python3" -I -B "$(dirname "$0")/check_bundle.py" "$place"
fi
