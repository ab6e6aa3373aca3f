"""The report as one HTML file that needs nothing else."""

from hcp.report.charts import runs as charts
from hcp.report.charts.solutions import VIEWS
from hcp.report.charts.theme import THEMES
from hcp.report.charts.training import Curves, learning_curves, sweep_points
from hcp.report.figures import noise
from hcp.report.figures.analysis import Analysis
from hcp.report.figures.faults import RECORD, WRONG
from hcp.report.page import conditions, exports, latex, payload
from hcp.report.page.library import packed_library
from hcp.report.page.rendering import render
from hcp.report.tables.policies import training_remark


def render_page(analysis: Analysis) -> str:
    results, runs = analysis.results, analysis.runs
    curves = learning_curves(results.curves)
    sweeps = [sweep_points(sweep) for sweep in results.sweeps]
    titles = dict.fromkeys(filter(None, (bench.get("title") for bench in results.descriptions)))
    return render(
        "report.html",
        analysis=analysis,
        title=" · ".join(titles) or "Benchmark report",
        extent=conditions.in_brief(runs, results.descriptions),
        conditions=conditions.of_runs(runs, results.descriptions),
        training_remark=training_remark(runs),
        noise=noise.IN_WORDS,
        notes=results.notes,
        troubles=[fault for fault in analysis.faults if fault.kind != RECORD],
        wrong=WRONG,
        curves=curves,
        sweeps=sweeps,
        benches=[
            (conditions.of_bench(bench), bench.get("suite")) for bench in results.descriptions
        ],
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
        "pictured": sorted({name for name, _, _ in analysis.results.pictures}),
        "noise": {"factor": noise.FACTOR, "delay": noise.DELAY},
        "runsAChunk": payload.RUNS_A_CHUNK,
        "runs": payload.run_columns(analysis.runs),
        "pairs": payload.pair_columns(analysis.runs, analysis.outcomes),
        "tables": {
            name: {suffix: write(table) for suffix, write in exports.FORMATS.items()}
            for name, table in analysis.tables.items()
        },
        "escapes": {"formula": exports.FORMULA, "md": exports.MARKDOWN, "tex": latex.ESCAPES},
    }
