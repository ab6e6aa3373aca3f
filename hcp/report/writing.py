"""From results folders to a report on disk."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from hcp.errors import InputError
from hcp.report.charts import runs as charts
from hcp.report.charts.theme import as_svg, filled
from hcp.report.figures.analysis import Analysis, analyse
from hcp.report.page.document import render_page
from hcp.report.page.exports import FORMATS
from hcp.report.reading.results import folder_of
from hcp.report.wording import one_line
from hcp.storage.location import Location, PathOrUri


@dataclass(frozen=True)
class Report:
    """Where the page is, and what it says at the top."""

    path: str  # where the page was written
    finding: str  # its headline, with the evidence
    faults: tuple[str, ...]  # a line for each kind: errors, contradictions, missing runs
    regressions: tuple[str, ...]  # a line for each thing that got worse since `against`
    comparison: tuple[str, ...]  # what `against` compared, and what it could not

    def headlines(self) -> str:
        """The finding, the faults and the comparison, as the commands print them."""
        return "\n".join(one_line(line) for line in (self.finding, *self.faults, *self.comparison))


def write_report(
    *folders: PathOrUri,
    out: PathOrUri | None = None,
    against: PathOrUri | None = None,
    export: PathOrUri | None = None,
) -> Report:
    """Write one page on the runs in `folders`, by default as report.html in the first.

    `against` is an older results folder, to list regressions from. `export` is a folder to
    receive each table as CSV, Markdown and LaTeX, and the charts over time as SVG.
    """
    locations = list(dict.fromkeys(map(folder_of, folders)))
    if not locations:
        raise InputError("a report needs a results folder")
    page = Location(locations[0]) / "report.html" if out is None else Location(out)
    if not page.name.lower().endswith((".html", ".htm")):
        raise InputError(f"{page}: a report is a .html file")
    analysis = analyse(locations, None if against is None else folder_of(against))
    if export is not None:
        Location(export).create()
    page.write(render_page(analysis).encode(errors="replace"))
    if export is not None:
        folder = Location(export)
        for name, text in _exports(analysis):
            (folder / name).write(text.encode(errors="replace"))
    comparison = analysis.comparison
    return Report(
        str(page),
        f"{analysis.finding.sentence} {analysis.finding.evidence}".strip(),
        tuple(f"{fault.headline}." for fault in analysis.faults),
        tuple(map(str, comparison.regressions)) if comparison else (),
        (f"{comparison.headline}.", *comparison.remarks) if comparison else (),
    )


def _exports(analysis: Analysis) -> Iterator[tuple[str, str]]:
    for name, table in analysis.tables.items():
        for suffix, write in FORMATS.items():
            yield f"{name}.{suffix}", write(table)
    methods = analysis.outcomes.methods
    specs = {"proved": charts.proved_chart(methods), "gap": charts.gap_chart(methods)}
    taken: set[str] = set()
    for scope in analysis.scopes:
        stem = re.sub(r"\W+", "-", scope.title.lower()).strip("-")[:60] or "set"
        while stem in taken:
            stem += "_"
        taken.add(stem)
        for name, spec in specs.items():
            chart = filled(spec, getattr(scope, name), charts.parameters_of(scope))
            yield f"{name}-{stem}.svg", as_svg(chart)
