"""What the runs covered, and on which code and machines they were made."""

import pandas as pd

from hcp.report import wording
from hcp.report.figures.noise import slowed
from hcp.report.reading.bench import Bench, Machine

OVERLOAD = 1.5  # processes a core
SHORTEST_CLOCKED = 0.1  # seconds; CPU time is counted in ticks


def in_brief(runs: pd.DataFrame, benches: list[Bench]) -> list[str]:
    """The phrases under the title."""
    methods, sets = (wording.counted(runs[noun].nunique(), noun) for noun in ("method", "set"))
    coverage = _coverage(runs, benches)
    used, available = (sum(pair[side] for pair in coverage.values()) for side in (0, 1))
    others = runs["case"].nunique() - used
    instances = [_files(used, available)] if coverage else []
    if others or not coverage:
        instances.append(wording.counted(others, "other instance" if coverage else "instance"))
    extent = f"{wording.counted(len(runs), 'run')} of {methods} on {wording.listed(instances)}"
    phrases = [f"{extent} in {sets}"]
    commits = runs["commit"].unique()
    if any(commits):
        phrases.append(f"commit {commits[0]}" if len(commits) == 1 else "several commits")
    if runs["load"].notna().any():
        load, cores = runs["load"].mean(), _cores(benches)
        warning = ", so the times are unreliable" if cores and load > OVERLOAD * cores else ""
        phrases.append(f"load {load:.1f}{_on_cores(benches)}{warning}")
    return phrases


def of_runs(runs: pd.DataFrame, benches: list[Bench]) -> dict[str, str]:
    """In full, by label."""
    coverage = _coverage(runs, benches).items()
    facts = {
        "Coverage": "; ".join(f"{name}: {_files(*counts)}" for name, counts in coverage),
        "Commit": _commits(runs),
        "Load": _load(runs, benches),
        "Ended early": _ended_early(runs),
    }
    return {label: text for label, text in facts.items() if text and len(runs)}


def of_bench(bench: Bench) -> dict[str, str]:
    machines: dict[str, list[str]] = {}
    for node, machine in (bench.get("machine") or {}).items():
        machines.setdefault(_machine(machine), []).append(node)
    versions = (bench.get("versions") or {}).items()
    facts = {
        "Command": bench.get("command"),
        "Date": bench.get("date"),
        "Machine": "\n".join(f"{', '.join(nodes)}: {text}" for text, nodes in machines.items()),
        "Versions": ", ".join(f"{name}\u00a0{version}" for name, version in versions),
    }
    return {label: text for label, text in facts.items() if text}


def _coverage(runs: pd.DataFrame, benches: list[Bench]) -> dict[str, tuple[int, int]]:
    """For each set of files, how many have a run, and how many there are."""
    available = {name: n for bench in benches for name, n in (bench.get("available") or {}).items()}
    used = runs.groupby("set")["case"].nunique()
    return {name: (n, max(n, available[name])) for name, n in used.items() if name in available}


def _files(used: int, available: int) -> str:
    files = wording.counted(available, "file")
    return f"{used:,} of the {files}" if used < available else f"all {files}" if used > 1 else files


def _commits(runs: pd.DataFrame) -> str:
    counts = runs["commit"].replace("", "not recorded").value_counts(sort=False)
    if len(counts) == 1:
        return str(counts.index[0])
    return wording.listed([f"{name} ({wording.counted(n, 'run')})" for name, n in counts.items()])


def _cores(benches: list[Bench]) -> int | None:
    """Those of each machine, if all have as many."""
    cores = {m.get("cores") for bench in benches for m in (bench.get("machine") or {}).values()}
    return cores.pop() if len(cores) == 1 else None


def _on_cores(benches: list[Bench]) -> str:
    return f" on {wording.counted(cores, 'core')}" if (cores := _cores(benches)) else ""


def _load(runs: pd.DataFrame, benches: list[Bench]) -> str:
    load, sentences = runs["load"], ["The load average was not recorded."]
    if load.notna().any():
        sentences = [
            f"The load average, which counts the bench's own workers, was {load.mean():.1f}"
            f"{_on_cores(benches)}, and at most {load.max():.1f}."
        ]
    shares = (runs["cpu_seconds"] / runs["seconds"])[runs["seconds"] >= SHORTEST_CLOCKED].dropna()
    shares = shares.clip(upper=1)  # a worker's other threads add a little
    if len(shares):
        sentences.append(
            f"Of the runs over {wording.duration(SHORTEST_CLOCKED)}, half had a core for at least "
            f"{shares.median():.0%} of their time, and 19 in 20 for {shares.quantile(0.05):.0%}."
        )
    return " ".join(sentences)


def _ended_early(runs: pd.DataFrame) -> str:
    early = runs[runs["timed_out"] & (slowed(runs["seconds"]) < runs["time_limit"])]
    counts = early.groupby("method", observed=True).size().items()
    parts = [f"{wording.counted(n, 'run')} of {wording.named(method)}" for method, n in counts]
    remark = "stopped well before the time limit without a proof, and count as time-outs."
    return f"{wording.listed(parts)} {remark}" if parts else ""


def _machine(machine: Machine) -> str:
    cores, memory = machine.get("cores"), machine.get("memory")
    parts = (
        machine.get("cpu"),
        wording.counted(cores, "core") if cores else None,
        f"{memory / 2**30:.0f} GiB" if memory else None,
        machine.get("system"),
    )
    return ", ".join(filter(None, parts))
