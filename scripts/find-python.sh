# Sourced by the other scripts. Prints $PYTHON if it is set, or else a Python that hcp runs on.
find_python() {
    local python candidates=(python3 python3.11 python3.12 python3.13)
    if [[ -n ${PYTHON:-} ]]; then candidates=("$PYTHON"); fi
    for python in "${candidates[@]}"; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$python"
            return
        fi
    done
    return 1
}

if [[ -n ${PYTHON:-} ]] && ! find_python >/dev/null; then
    echo "PYTHON=$PYTHON is not Python 3.11 or later" >&2
    exit 2
fi
