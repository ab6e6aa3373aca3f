"""Reading an outside program's output, and saying which lines could not be read."""

import json
import re
from typing import Annotated, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, ValidationError

_ROWS = re.compile(r"\[\s*\]|\[?\s*\d{1,9}(?:[\s,]+\d{1,9})*\s*\]?", re.ASCII)
# Meant as an answer, unlike a log: an object, or nothing but numbers and punctuation.
_ANSWER = re.compile(r"\{|[\W_]*\d[\W\d_]*$")
EXAMPLES, LONGEST_EXAMPLE = 3, 80


class Claims(BaseModel):
    """Fields of `hcp solve --json`."""

    model_config = ConfigDict(allow_inf_nan=False)

    solution: list[Annotated[int, Field(gt=-(2**31), lt=2**31)]] | None = None
    status: Literal["optimal", "feasible", "infeasible", "unknown"] | None = None
    objective: float | None = None
    bound: float | None = None
    nodes: int = Field(default=0, ge=0, lt=2**63)


class Line(NamedTuple):
    seconds: float
    claims: Claims


class Transcript:
    """What a program has printed."""

    def __init__(self, first_row: int) -> None:
        self.lines: list[Line] = []
        self.unread = 0
        self.lost_answer = False  # since the last solution, which a proof may thus not be about
        self._first_row, self._number = first_row, 0
        self._examples: dict[bool, list[str]] = {True: [], False: []}  # answers, and other lines

    def add(self, text: str, seconds: float) -> None:
        self._number += 1
        if not (text := text.strip()):
            return
        claims, problem = _parse(text)
        if problem:
            self._note(text, problem)
        if claims is None:
            self.lost_answer |= bool(_ANSWER.match(text)) and problem != _NO_CLAIM
            return
        if claims.solution is not None:
            claims.solution = [row - self._first_row for row in claims.solution]
            self.lost_answer = False
        self.lines.append(Line(seconds, claims))

    def cut_off(self, text: str) -> None:
        self._number += 1
        if text := text.strip():
            self._note(text, "the program was stopped before the line's end")

    def notes(self) -> tuple[str, ...]:
        examples = [*self._examples[True], *self._examples[False]][:EXAMPLES]
        more = self.unread - len(examples)
        return (*examples, *[f"and {more:,} more that could not be read"] * bool(more))

    def _note(self, text: str, problem: str) -> None:
        self.unread += 1
        examples = self._examples[bool(_ANSWER.match(text))]
        if len(examples) < EXAMPLES:
            shown = repr(text[:LONGEST_EXAMPLE]) + "…" * (len(text) > LONGEST_EXAMPLE)
            examples.append(f"printed line {self._number} could not be read, {shown}: {problem}")


_NO_CLAIM = "it has neither a solution nor a status"


def _parse(text: str) -> tuple[Claims | None, str]:
    """What a line claims, and what is wrong with it. A bad field does not spoil the others."""
    if _ROWS.fullmatch(text):
        return Claims(solution=[int(row) for row in re.findall(r"\d+", text)]), ""
    if not text.startswith("{"):
        return None, "expected row numbers or a JSON object"
    try:
        fields = json.loads(text)
    except (ValueError, RecursionError) as error:
        return None, f"it is not JSON on one line ({getattr(error, 'msg', 'too large')})"
    try:
        claims, problem = Claims.model_validate(fields), ""
    except ValidationError as error:
        bad = {str(fault["loc"][0]): fault["msg"].lower() for fault in error.errors()}
        problem = "; ".join(f"{name}: {cause}" for name, cause in bad.items())
        if "solution" in bad:
            return None, problem
        claims = Claims.model_validate({name: fields[name] for name in fields.keys() - bad.keys()})
    if claims.solution is None and claims.status is None:
        return None, problem or _NO_CLAIM
    return claims, problem and f"{problem}; the rest of the line counts"
