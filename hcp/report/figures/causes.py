"""Failed runs, grouped by what their messages say once the particulars of each are left out."""

import re

import pandas as pd

from hcp.report.wording import counted, listed, named

MOST_NAMED = 4
# A signal, an exit code or a line of source tells two causes apart. Other numbers do not.
_PARTICULAR = re.compile(
    r"(?P<kept>\b(?:signal|code|status) -?\d+|\.py(?::|, line )\d+)"
    r"|\b0x[0-9a-f]+|\b[0-9a-f]{12,}\b|(?<![\w.])-?\d+(?:[.,]\d+)*(?:e[-+]?\d+)?"
)


def by_cause(failed: pd.DataFrame) -> list[str]:
    """A line for each cause, the commonest first."""
    causes = [_cause(*run) for run in zip(failed["remark"], failed["instance"], strict=True)]
    groups = [group for _, group in failed.groupby(pd.Index(causes), sort=False)]
    return [_line(group) for group in sorted(groups, key=len, reverse=True)]


def _cause(message: str, instance: str) -> str:
    if instance in message and not instance.isdigit():
        message = re.sub(rf"(?<!\w){re.escape(instance)}(?!\w)", "#", message)
    return _PARTICULAR.sub(lambda found: found["kept"] or "#", message)


def _line(runs: pd.DataFrame) -> str:
    first = runs.iloc[0]
    where = f"{first['instance']} of {first['set']}"
    if len(runs) == 1:
        return f"{first['method']} on {where}: {first['remark']}"
    methods, sets = (_some(runs[noun], noun) for noun in ("method", "set"))
    return f"{counted(len(runs), 'run')} of {methods} on {sets}, such as {where}: {first['remark']}"


def _some(column: pd.Series, noun: str) -> str:
    names = [named(name) for name in column.unique()]
    return listed(names) if len(names) <= MOST_NAMED else counted(len(names), noun)
