"""Paired tests: every method against every other, and by problem against the suite's first."""

from hcp.report import wording
from hcp.report.figures import noise
from hcp.report.figures.duels import SIGNIFICANCE, result_test
from hcp.report.figures.outcomes import Outcomes
from hcp.report.tables.problems import LEADING, problem_blocks
from hcp.report.tables.table import Block, Cell, Column, Row, Table, side_by_side

FEWEST_METHODS, MOST_METHODS = 3, 8  # two are in the headline, and many are left to Head to head
_NOTES = [
    "A method wins an instance with a better solution, or with an equally good one and the only "
    f"proof. A win that a run {noise.IN_WORDS} slower would have missed is a tie.",
    f"The test is the exact two-sided sign test. Bold is p < {SIGNIFICANCE}, with no correction "
    "for the number of tests, so up to one cell in twenty may be bold by chance.",
]


def paired_table(outcomes: Outcomes) -> Table | None:
    methods = outcomes.methods
    if not FEWEST_METHODS <= len(methods) <= MOST_METHODS or not (common := outcomes.in_common()):
        return None
    rows = [
        Row([Cell(method), *(cell for rival in methods for cell in _duel(common, method, rival))])
        for method in methods
    ]
    instances = wording.counted(len(common), "instance")
    columns = _columns(methods, f"Wins–losses on {instances} against")
    notes = ["A cell is for the method of its row.", *_NOTES]
    leading = Column("Method", is_text=True)
    return Table("paired", "Paired tests", [leading, *columns], [Block(rows)], notes)


def paired_by_problem(problems: dict[str, Outcomes], outcomes: Outcomes) -> Table | None:
    first, *others = outcomes.widest().methods
    if not others:
        return None
    blocks = problem_blocks(
        problems,
        outcomes.pooled(),
        lambda part: [cell for method in others for cell in _duel(part, method, first)],
    )
    columns = LEADING + _columns(others, f"Wins–losses against {wording.named(first)}")
    notes = ["A cell is for the method of its column.", *_NOTES]
    title = "Paired tests by problem"
    return Table("paired-problems", title, columns, blocks, notes, panels=side_by_side(columns))


def _columns(methods: list[str], group: str) -> list[Column]:
    return [
        Column(method, group, csv_title=f"{method} {figure}", printed=figure == "p")
        for method in methods
        for figure in ("wins", "losses", "p")
    ]


def _duel(outcomes: Outcomes, method: str, rival: str) -> list[Cell]:
    if method == rival or not {method, rival} <= set(outcomes.methods):
        return [Cell()] * 3
    wins, losses = test = result_test(outcomes.of([method, rival]))
    is_clear = test.p < SIGNIFICANCE
    verdict = Cell(
        f"{wins:,}–{losses:,}",
        test.p,
        aside=wording.p_value(test.p),
        best=is_clear,
        is_loss=is_clear and wins < losses,
    )
    return [Cell(value=wins), Cell(value=losses), verdict]
