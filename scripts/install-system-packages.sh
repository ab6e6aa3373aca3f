#!/usr/bin/env bash
# Usage: install-system-packages.sh build|test|ssh...
# Installs what those groups need and this machine lacks. Without apt, it says what to install.
set -euo pipefail
source "$(dirname "$0")/find-python.sh"

missing=()
has() { command -v "$1" >/dev/null || [[ -x /usr/sbin/$1 || -x /sbin/$1 ]]; }
need() { has "$1" || missing+=("$2"); }
is_ubuntu() { grep -qsi '^ID.*ubuntu' /etc/os-release; }

has_gecode() {
    [[ -f ${GECODE_ROOT:-/usr}/include/gecode/kernel.hh ]] ||
        "${CXX:-c++}" -E -x c++ - <<<'#include <gecode/support/config.hpp>' &>/dev/null
}

need_python() {
    local python
    if ! python=$(find_python); then
        # Ubuntu 22.04's own python3 is 3.10.
        python=python3
        if grep -qs '^UBUNTU_CODENAME=jammy' /etc/os-release; then python=python3.11; fi
        missing+=("$python" "$python-venv" "$python-dev")
        return
    fi
    local package
    package=$("$python" -c 'import sys; print("python%d.%d" % sys.version_info[:2])')
    "$python" -c 'import ensurepip' 2>/dev/null || missing+=("$package-venv")
    [[ -f $("$python" -c 'import sysconfig; print(sysconfig.get_path("include"))')/Python.h ]] ||
        missing+=("$package-dev")
}

for group in "$@"; do
    case $group in
    build)
        need "${CXX:-c++}" g++
        need cmake cmake
        need ninja ninja-build
        has_gecode || missing+=(libgecode-dev)
        need_python
        ;;
    test)
        need strace strace
        need ip iproute2
        if ! has chromium && ! has chromium-browser; then
            if is_ubuntu; then missing+=(chromium-browser); else missing+=(chromium); fi
        fi
        ;;
    ssh)
        need ssh openssh-client
        need sshd openssh-server
        need rsync rsync
        ;;
    *)
        echo "$0: there is no group '$group'; choose from build, test, ssh" >&2
        exit 2
        ;;
    esac
done
((${#missing[@]})) || exit 0

if ! has apt-get; then
    echo "Install your system's counterparts of these Debian packages, then try again:" >&2
    echo "    ${missing[*]}" >&2
    exit 1
fi
as_root=()
if ((EUID != 0)); then
    if ! has sudo; then
        echo "Have an administrator run this, then try again:" >&2
        echo "    apt-get update && apt-get install ${missing[*]}" >&2
        exit 1
    fi
    as_root=(sudo)
fi
echo "Installing system packages with ${as_root[*]:+sudo }apt-get: ${missing[*]}"
# One broken third-party source fails the update, though the packages may still be there.
"${as_root[@]}" apt-get update -qq || true
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --yes --no-install-recommends "${missing[@]}"
