#!/usr/bin/env bash
# Usage: create-environment.sh FOLDER
# Creates a virtual environment there, unless a working one exists.
set -euo pipefail
source "$(dirname "$0")/find-python.sh"

if ! "$1/bin/python" -m pip --version &>/dev/null; then
    python=$(find_python) || { echo "hcp needs Python 3.11 or later; set PYTHON" >&2; exit 1; }
    echo "Creating $1 with $("$python" --version)"
    "$python" -m venv "$1"
fi
