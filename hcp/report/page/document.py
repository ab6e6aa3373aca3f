"""The report as one HTML file that needs nothing else."""

from hcp.report import wording
from hcp.report.charts import runs as charts
from hcp.report.charts.solutions import VIEWS
from hcp.report.charts.theme import THEMES
from hcp.report.charts.training import Curves, learning_curves, sweep_points
from hcp.report.figures.analysis import Analysis
from hcp.report.figures.faults import RECORD
from hcp.report.page import exports, payload
from hcp.report.page.library import packed_library
from hcp.report.page.rendering import render
from hcp.report.reading.bench import Bench, Machine


def render_page(analysis: Analysis) -> str:
    results, runs = analysis.results, analysis.runs
    curves = learning_curves(results.curves)
    sweeps = [sweep_points(sweep) for sweep in results.sweeps]
    titles = dict.fromkeys(filter(None, (bench.get("title") for bench in results.descriptions)))
    return render(
        "report.html",
        analysis=analysis,
        title=" · ".join(titles) or "Benchmark report",
        extent=_extent(analysis),
        notes=results.notes,
        all_is_well=len(runs) and all(fault.kind == RECORD for fault in analysis.faults),
        curves=curves,
        sweeps=sweeps,
        benches=[(_facts(bench), bench.get("suite")) for bench in results.descriptions],
        library=packed_library(),
        data=payload.pack_json(_data(analysis, curves) | {"sweeps": sweeps}),
        chunks=payload.detail_chunks(runs, results.lists, results.pictures),
    )


def _data(analysis: Analysis, curves: Curves | None) -> dict[str, object]:
    methods = analysis.outcomes.methods
    return {
        "themes": THEMES,
        "specs": {
            "proved": charts.proved_chart(methods),
            "gap": charts.gap_chart(methods),
            "pair": charts.pair_chart(),
            "trace": charts.trace_chart(),
            "sweep": charts.sweep_chart(),
            "learning": curves and charts.learning_chart(curves["names"]),
            **{name: view() for name, view in VIEWS.items()},
        },
        "scopes": [
            {"proved": scope.proved, "gap": scope.gap, "parameters": charts.parameters_of(scope)}
            for scope in analysis.scopes
        ],
        "curves": curves,
        "runsAChunk": payload.RUNS_A_CHUNK,
        "runs": payload.run_columns(analysis.runs),
        "pairs": payload.pair_columns(analysis.runs, analysis.outcomes),
        "tables": {
            name: {suffix: write(table) for suffix, write in exports.FORMATS.items()}
            for name, table in analysis.tables.items()
        },
        "escapes": {"formula": exports.FORMULA, "md": exports.MARKDOWN, "tex": exports.LATEX},
    }


def _extent(analysis: Analysis) -> str:
    runs, methods, instances, sets = (
        wording.counted(total, noun)
        for total, noun in (
            (len(analysis.runs), "run"),
            (len(analysis.outcomes.methods), "method"),
            (len(analysis.outcomes), "instance"),
            (analysis.runs["set"].nunique(), "set"),
        )
    )
    return f"{runs} of {methods} on {instances} in {sets}"


def _facts(bench: Bench) -> dict[str, str]:
    """How a bench was run, by label."""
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


def _machine(machine: Machine) -> str:
    cores, memory = machine.get("cores"), machine.get("memory")
    parts = (
        machine.get("cpu"),
        wording.counted(cores, "core") if cores else None,
        f"{memory / 2**30:.0f} GiB" if memory else None,
        machine.get("system"),
    )
    return ", ".join(filter(None, parts))
