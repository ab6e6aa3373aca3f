"""`ray up` and `ray submit` over ssh, and the Slurm script, on machines made of namespaces.

These are slow and need root and an ssh server, so they run only when named:

    scripts/install-system-packages.sh ssh
    pytest tests/cluster/rehearse_launchers.py
"""

import shutil
from pathlib import Path

import pytest
import yaml

from tests.cluster.namespaces import BIN, IS_ROOT, PATH, Network, wait_until
from tests.harness.suites import assert_each_once, generated, read_rows, write_suite

CLUSTERS = Path(__file__).parents[2] / "clusters"
RUNS = 8
SSHD = shutil.which("sshd", path=PATH)
# Slurm is not installed for this: these two do over ssh what the script asks of its commands.
SCONTROL = '#!/bin/sh\necho "$3" | tr , "\\n"\n'
SRUN = """#!/bin/bash
while [[ $1 == --* ]]; do [[ $1 == --nodelist=* ]] && node=${1#*=}; shift; done
exec ssh -n -o StrictHostKeyChecking=no "$node" \\
    "PATH=$PATH RAY_AUTH_TOKEN=$RAY_AUTH_TOKEN $(printf '%q ' "$@") --num-cpus=1"
"""

pytestmark = pytest.mark.skipif(not (IS_ROOT and SSHD), reason="this needs root and sshd")


@pytest.fixture
def machines(tmp_path):
    """A laptop, a head and a worker. Each has its own home, and lets the others in by ssh."""
    with Network() as network:
        three = [network.add_machine() for _ in range(3)]
        key = tmp_path / "key"
        three[0].run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key)
        for machine in three:
            serve_ssh(machine, key)
        yield three


def serve_ssh(machine, key):
    home, passed = machine.home, ("PATH", "TMPDIR", "XDG_CACHE_HOME")
    exports = "".join(f"export {name}={machine.environment[name]}\n" for name in passed)
    machine.path(home / ".bashrc").write_text(exports)
    users = f"root:x:0:0::{home}:/bin/bash\nsshd:x:100:65534::/run/sshd:/usr/sbin/nologin\n"
    machine.path(machine.disk / "passwd").write_text(users)
    machine.shell(
        f"mount --bind {machine.disk}/passwd /etc/passwd; mount -t tmpfs run /run; mkdir /run/sshd;"
        f"mkdir {home}/.ssh; cd {home}/.ssh; cp {key} id_ed25519; cp {key}.pub authorized_keys;"
        f"{SSHD} -f /dev/null -h {key} -o StrictModes=no -o PasswordAuthentication=no"
    )


def test_ray_submit_runs_a_bench_on_own_machines(machines):
    laptop, head, worker = machines
    write_suite(laptop.path(laptop.home / "job"), generated(RUNS))
    config = yaml.safe_load((CLUSTERS / "own-machines.yaml").read_text())
    config["provider"] |= {"head_ip": head.address, "worker_ips": [worker.address]}
    config["auth"]["ssh_user"] = "root"
    # Nothing can be downloaded here, so the nodes use the hcp that runs this test.
    config |= {"setup_commands": [], "file_mounts": {"~/job": f"{laptop.home}/job"}}
    config["head_start_ray_commands"][-1] += " --num-cpus=0"  # every run must reach the worker
    config["worker_start_ray_commands"][-1] += " --num-cpus=1"
    cluster = laptop.home / "cluster.yaml"
    laptop.path(cluster).write_text(yaml.safe_dump(config))

    laptop.run("ray", "up", "--yes", "--disable-usage-stats", cluster)
    command = ("bench", "job/suite.toml", "--out", "results")
    laptop.run("ray", "submit", cluster, CLUSTERS / "submit.py", "--", *command)
    laptop.run("ray", "rsync-down", cluster, "results/", laptop.home / "results")
    assert_each_once(read_rows(laptop.path(laptop.home / "results")), RUNS)
    assert laptop.path(laptop.home / "results/report.html").is_file()

    laptop.run("ray", "down", "--yes", cluster)
    wait_until(lambda: "raylet" not in {process.name() for process in head.processes()})


def test_the_slurm_script_runs_a_bench(machines, tmp_path):
    _, head, worker = machines
    suite = write_suite(tmp_path, generated(RUNS))
    for name, script in (("scontrol", SCONTROL), ("srun", SRUN)):
        (tmp_path / name).write_text(script)
        (tmp_path / name).chmod(0o755)
    head.environment |= {
        "PATH": f"{tmp_path}:{PATH}",
        "VENV": str(BIN.parent),
        "SLURM_JOB_ID": "7",
        "SLURM_JOB_NODELIST": f"{head.address},{worker.address}",
    }
    # The nodes keep the script's output open, so it goes to a file as under Slurm.
    with (tmp_path / "log").open("w") as log:
        job = head.start(
            CLUSTERS / "slurm.sh", "bench", suite, "--out", tmp_path / "out", stdout=log
        )
    assert job.wait(600) == 0, (tmp_path / "log").read_text()
    assert_each_once(read_rows(tmp_path / "out"), RUNS)
    wait_until(lambda: "raylet" in {process.name() for process in worker.processes()})
