#!/usr/bin/env bash
# Usage: install-torch.sh PYTHON
# Installs the CPU build of the newest torch that pyproject.toml allows. On Linux, pip's default
# build brings several GB of CUDA libraries that hcp does not use.
set -euo pipefail
python=$1
read -r lowest beyond < <(
    sed -n 's/.*"torch>=\([0-9.]*\),<\([0-9.]*\)".*/\1 \2/p' "$(dirname "$0")/../pyproject.toml"
)
version=${beyond%.*}.$((${beyond#*.} - 1)).0
pip=("$python" -m pip install --quiet)

# Whoever installed a torch within the range wants that one.
installed=$("$python" -c 'from importlib.metadata import version; print(version("torch"))' \
    2>/dev/null || true)
if printf '%s\n' "$lowest" "${installed%+*}" "$beyond" | sort -VC; then exit 0; fi

if [[ $(uname) != Linux ]]; then
    "${pip[@]}" "torch==$version"
elif [[ -n ${TORCH_INDEX:-} ]]; then
    echo "Installing torch $version from TORCH_INDEX"
    "${pip[@]}" --no-deps --index-url "$TORCH_INDEX" "torch==$version"
elif "${pip[@]}" --no-deps "torch==$version+cpu" 2>/dev/null; then
    echo "Installed the CPU build of torch $version"
else
    echo "pip's sources have no CPU build of torch $version; fetching PyTorch's own, through uv"
    "${pip[@]}" "uv>=0.8"
    if ! "$python" -m uv pip install --python "$python" --no-deps --torch-backend cpu \
        "torch==$version"; then
        echo "That failed, so pip's default build follows: it works too, but takes several GB."
        echo "To avoid that, press Ctrl-C and set TORCH_INDEX to an index with the CPU build."
        "${pip[@]}" "torch==$version"
    fi
fi
