#!/usr/bin/env bash
#SBATCH --job-name=hcp
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --time=12:00:00
#SBATCH --signal=B:TERM@120
#
# Runs one hcp command on a Ray cluster that lasts as long as the job. From the root of a checkout
# that every node can see:
#     sbatch clusters/slurm.sh bench benchmarks/demo.toml --out out/demo
# --exclusive gives a job all of a node's cores, and --mem=0 all of its memory.
# Run `make setup` once on the login node, or set VENV to an environment with hcp's wheel, which
# brings Gecode along. Two minutes before the time is up, results are saved; submit again to resume.
set -euo pipefail
export PATH=${VENV:-$PWD/.venv}/bin:$PATH

RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token

address_of() { getent ahostsv4 "$1" | awk 'NR == 1 { print $1 }'; }

# Prints a line once the node is up, and then keeps its job step, and so the node, alive.
start_node() {
    srun --nodes=1 --ntasks=1 --nodelist="$1" --cpu-bind=none --overlap \
        bash -c 'python -m hcp.cluster "$@" >&2 && echo "$(hostname) is up" && sleep infinity' - \
        --node-ip-address="$(address_of "$1")" "${@:2}"
}

mapfile -t nodes < <(scontrol show hostnames "$SLURM_JOB_NODELIST")
port=$((20000 + SLURM_JOB_ID % 10000))
RAY_ADDRESS=$(address_of "${nodes[0]}"):$port

read -r _ < <(start_node "${nodes[0]}" --head --port="$port" --include-dashboard=false)
start_workers() {
    for node in "${nodes[@]:1}"; do
        { start_node "$node" --address="$RAY_ADDRESS" || echo "$node did not start"; } &
    done
}
# A line comes from each, so that the command finds the cluster whole.
head --lines=$((${#nodes[@]} - 1)) < <(start_workers) >&2

# Slurm's signal reaches hcp itself, and the nodes end with the job.
export RAY_ADDRESS
exec hcp "$@"
