import re
import shutil
import subprocess

import pytest

from hcp.report.page.latex import MOST_LINES, as_latex
from hcp.report.tables.table import Block, Cell, Column, Row, Table

NAMES = ["W" * 60, "m%" * 20, "learning on the instance, with a wide beam", "a_b&c", "PPO"]


@pytest.fixture
def wide_tables(analysed, run):
    def bench(seconds):
        return [
            run(method, n, objective=123456789.25, seconds=seconds * (1 + n + m), nodes=7**m)
            | {"set": name, "problem": name, "training_seconds": 90 + m}
            for name in NAMES
            for m, method in enumerate(NAMES)
            for n in range(3)
        ]

    trials = [{"score": 1, "error": NAMES[2] * 5} | {f"config/{name}": name for name in NAMES}]
    return analysed(bench(1), bench(0.01), sweeps=[{"name": "s", "rows": trials}]).tables


def test_commands_stay_text():
    row = Row([Cell("[a]_&%\n\\input{x}"), Cell("≥ -1.5", -1.5, best=True)])
    columns = [Column("Method", is_text=True), Column("Gap", "\\input")]
    lines = as_latex(Table("t", "T", columns, [Block([row], "\\input")], ["\n\\input"])).split("\n")
    assert r"{[}a{]}\_\&\% \textbackslash{}input\{x\} & \textbf{$\geq$ -1.5} \\" in lines
    assert not any("\\input" in line for line in lines if not line.startswith("%"))


def test_grouped_columns_are_spanned():
    columns = [Column("Method", is_text=True), Column("Solved", "n20"), Column("Time", "n20")]
    assert as_latex(Table("t", "T", columns, [])).splitlines()[2:6] == [
        r"\noindent\begin{tabular}{lrr}",
        r"\toprule",
        r"\multicolumn{1}{c}{} & \multicolumn{2}{c}{n20} \\",
        r"\cmidrule(lr){2-3}",
    ]


def test_a_large_table_is_split_and_loses_no_figure():
    columns = [Column("Method", is_text=True), *(Column("Proved") for _ in range(20))]
    rows = [Row([Cell("A"), *(Cell(f"7{r:02}{c:02}") for c in range(20))]) for r in range(50)]
    text = as_latex(Table("t", "T", columns, [Block(rows)]))
    assert sorted(re.findall(r"7\d{4}", text)) == [c.text for row in rows for c in row.cells[1:]]
    for tabular in text.split(r"\begin{tabular}")[1:]:
        # Five digits and their padding take 28 pt, of an article's 345.
        assert tabular.splitlines()[0].count("r") <= 12 and tabular.count("\nA &") <= MOST_LINES


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_every_table_fits_an_articles_page(wide_tables, tmp_path):
    assert len(wide_tables) == 9
    tables = "\n".join(map(as_latex, wide_tables.values()))
    for size in ("10pt", "11pt", "12pt"):
        preamble = rf"\documentclass[{size}]{{article}}\usepackage{{booktabs}}\begin{{document}}"
        (tmp_path / "all.tex").write_text(rf"{preamble}{tables}\end{{document}}", encoding="utf-8")
        command = ["pdflatex", "-interaction=nonstopmode", "all.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="latin-1")
        assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout
