#!/usr/bin/env bash
# Usage: try-installing.sh [wheel] [git]
# Installs hcp each way in a fresh environment, then trains, benches and reports from another folder.
# The wheel is built from the working tree, and the git URL gives the last commit.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset PYTHONPATH

use_it() {
    hcp train tsptw --algorithm ppo --size 8 --steps 2000 --out policy
    cat >suite.toml <<'SUITE'
time_limit = 5
instances = [{ name = "n8", problem = "tsptw", generate = { size = 8, seeds = "1-2" } }]
methods = [
    { name = "default" },
    { name = "trained", search = "bab", guide = "policy" },
    { name = "shipped", search = "ilds", guide = "dqn" },
    { name = "Gecode", baseline = "cp-model" },
]
SUITE
    hcp bench suite.toml --out results --workers 1
    hcp report results --out again.html --export tables
    python - <<'CHECK'
import sys
from importlib.metadata import files
from pathlib import Path

import pandas as pd

import hcp

assert Path(hcp.__file__).is_relative_to(sys.prefix), hcp.__file__
runs = pd.read_parquet("results/results.parquet")
assert list(runs["status"]) == ["optimal"] * 8, runs[["method", "status", "error"]]
assert Path("again.html").stat().st_size and any(Path("tables").glob("*.svg"))
licences = {file.name for file in files("hcp") if file.parent.name == "licenses"}
assert licences >= {"Gecode.txt", "pybind11.txt"}, licences
print("Licences:", *sorted(licences))
CHECK
}

try() (
    way=$1 source=$2
    "$root/scripts/create-environment.sh" "$scratch/$way/env"
    export PATH=$scratch/$way/env/bin:$PATH HCP_CACHE_DIR=$scratch/$way/cache
    cd "$scratch/$way"
    "$root/scripts/install-torch.sh" python
    python -m pip install --quiet "$source"
    use_it
    echo "Installing from the $way works"
)

(($#)) || set -- wheel git
for way; do
    case $way in
    wheel)
        "$root/scripts/build-wheel.sh" "$scratch/dist"
        try wheel "$scratch"/dist/*.whl
        ;;
    git) try "git-url" "git+file://$root" ;;
    *) echo "Give wheel or git, not $way" >&2 && exit 2 ;;
    esac
done
