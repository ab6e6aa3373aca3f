"""Live progress on standard error: a bar on a terminal, and plain lines elsewhere."""

from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from hcp.training.judging.comparison import Comparison
from hcp.training.rows import Scores


def describe(row: Scores) -> str:
    """A validation in words."""
    gap = "none" if row["validation_gap"] is None else f"{row['validation_gap']:.2%}"
    return f"validation gap {gap}, feasible {row['validation_feasible']:.0%}"


def describe_comparison(found: Comparison) -> str:
    search, better, worse = found["search"], found["better"], found["worse"]
    terms = " at equal work" if search in ("beam", "auto") else ""
    verdict = "helps" if found["score"] < found["score_without"] else "does not help"
    return (
        f"The policy {verdict}: --search {search}{terms} has a mean gap of {found['score']:.2%} "
        f"with it and {found['score_without']:.2%} without. Of {found['instances']:,} "
        f"validation instances, it does better on {better:,} and worse on {worse:,}."
    )


class Display:
    def __init__(self, quiet: bool) -> None:
        self.console = Console(stderr=True, quiet=quiet, markup=False, highlight=False, emoji=False)
        text = TextColumn("{task.description}", markup=False)
        hidden = quiet or not self.console.is_terminal
        self._bar = Progress(
            BarColumn(20),
            TaskProgressColumn(),
            text,
            console=self.console,
            transient=True,
            disable=hidden,
        )
        self._task = self._bar.add_task("starting", total=1)

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(self, *failure: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def show(self, share: float, text: str) -> None:
        self._bar.update(self._task, completed=share, description=text)

    def announce_references(self, instances: int) -> None:
        self.say(f"Searching {instances:,} held-out instances briefly; a gap below 0 beats that")

    def warn(self, cause: str) -> None:
        """Even when quiet."""
        was_quiet, self.console.quiet = self.console.quiet, False
        self.say(f"warning: {cause}")
        self.console.quiet = was_quiet

    def say(self, line: str) -> None:
        self.console.print(line, soft_wrap=True)
