#!/usr/bin/env bash
# Installs Gecode, hcp and the baselines on a Debian or Ubuntu node, from the checkout that holds
# this script, and puts them on the PATH of the shells that Ray's launcher opens.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! command -v make >/dev/null; then
    as_root=()
    if ((EUID != 0)); then as_root=(sudo); fi
    echo "Installing make with ${as_root[*]:+sudo }apt-get"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -qq --yes make
fi
make setup-dev

line="export PATH=\"$PWD/.venv/bin:\$PATH\""
grep -qsxF "$line" ~/.bashrc || echo "$line" >>~/.bashrc
