"""Record the installed release, for the tests beside this file to hold later ones to.

    python -m tests.released.record tests/released/VERSION

The folder needs that release's `examples/` and a `suite.toml`. Never record a folder again.
"""

import json
import os
import shutil
import sys
from pathlib import Path

import pyarrow.parquet as pq

import hcp
from hcp.policy.file import shipped_policies
from hcp.problems import BUILT_IN, load_model
from hcp.training.settings import Settings
from tests.released import surface

TRAINING = {
    "tardiness-ppo": ("ppo", {}),
    "sop-dqn": ("dqn", {}),
    "tsptw-graph": ("ppo", {"encoder": "graph", "embedding": 4}),
    "tsptw-paper": ("dqn", {"preset": "paper", "embedding": 4, "steps": 64, "batch_steps": 32}),
    "portfolio-dqn": ("dqn", {}),
}


def train_policies():
    for name, (algorithm, parameters) in TRAINING.items():
        out, problem = Path("policies", name), surface.POLICIES[name][0]
        given = surface.BRIEFLY | parameters
        hcp.train(problem, algorithm, out, size=8, hidden=8, workers=0, **given)
        shutil.rmtree(out / "tensorboard")
        if name != "tardiness-ppo":  # one run to resume is enough
            (out / "checkpoint.safetensors").unlink()


def keep_shipped_policy():
    """A briefly trained policy ends most long tours in a dead end, and would show little."""
    Path("policies/tsptw-ppo").mkdir()
    shutil.copy(shipped_policies("tsptw")["ppo"], "policies/tsptw-ppo/policy.safetensors")


def run_suite():
    hcp.bench("suite.toml", "results", workers=1)
    hcp.write_report("results", export="tables")
    for file in [*Path("tables").iterdir(), Path("results/report.html")]:
        if file.suffix != ".csv":
            file.unlink()
    # What a killed driver leaves: some rows published, and the later ones in the journal.
    rows = pq.read_table("results/results.parquet")
    Path("killed/journal").mkdir(parents=True)
    pq.write_table(rows.slice(0, 10), "killed/results.parquet")
    journal = rows.slice(10).replace_schema_metadata({"hcp.format": "1"})
    pq.write_table(journal, "killed/journal/1-000000000000.parquet")


def main(folder):
    os.chdir(folder)
    train_policies()
    keep_shipped_policy()
    run_suite()
    report = hcp.write_report("results", out="scratch.html")
    Path(report.path).unlink()
    classes = {name: getattr(hcp, name) for name in ("Result", "Progress", "Set")}
    record = {
        "names": hcp.__all__,
        "functions": surface.functions(),
        "classes": {name: surface.members(each) for name, each in classes.items()},
        "report": surface.members(report),
        "instances": surface.instances(),
        "flags": surface.flags(),
        "settings": {problem: surface.settings(problem) for problem in BUILT_IN},
        "guides": {problem: list(load_model(problem).guides) for problem in BUILT_IN},
        "training": sorted(Settings.model_fields),
        "dives": {policy: surface.dives(Path(), policy) for policy in surface.POLICIES},
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    Path("record.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main(sys.argv[1])
