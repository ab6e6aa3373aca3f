#!/usr/bin/env bash
# Usage: build-wheel.sh [FOLDER]
# Builds hcp-*.whl there, or in dist/, with Gecode's shared libraries and their licences inside.
set -euo pipefail
cd "$(dirname "$0")/.."
destination=${1:-dist}
scratch=$(mktemp -d)
tools=$scratch/tools
trap 'rm -r "$scratch"' EXIT

scripts/create-environment.sh "$tools"
export PATH=$tools/bin:$PATH
python -m pip install --quiet "auditwheel>=6.3" patchelf wheel
echo "Compiling the native engine"
python -m pip wheel --quiet --no-deps --wheel-dir "$scratch/plain" .
auditwheel repair --wheel-dir "$scratch/repaired" "$scratch"/plain/*.whl 2>"$scratch/log" ||
    { cat "$scratch/log" >&2; exit 1; }

wheel unpack --dest "$scratch/unpacked" "$scratch"/repaired/*.whl >/dev/null
contents=$(echo "$scratch"/unpacked/*)
licences=$(echo "$contents"/*.dist-info)/licenses
mkdir -p "$licences" "$destination"
for library in "$contents"/hcp.libs/*; do
    name=$(basename "$library" | sed -E 's/-[0-9a-f]{8}//')
    if owner=$(dpkg-query --search "*/$name" 2>/dev/null); then
        cp "/usr/share/doc/${owner%%:*}/copyright" "$licences/${owner%%:*}.txt" && continue
    fi
    echo "Found no licence for $name: add it before you pass the wheel on" >&2
done
# Debian's files name the GNU licences without their texts, and the LGPL builds on the GPL.
for text in $(grep -ohE '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$licences"/* |
    sed 'p; s|/LGPL-3|/GPL-3|' | sort -u); do
    cp "$text" "$licences/$(basename "$text").txt"
done
wheel pack --dest-dir "$destination" "$contents"
