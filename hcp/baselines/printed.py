"""Reading a line of an outside program's output."""

import re
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

_ROWS = re.compile(r"\[\s*\]|\[?\s*\d{1,9}(?:[\s,]+\d{1,9})*\s*\]?", re.ASCII)


class Claims(BaseModel):
    """Fields of `hcp solve --json`."""

    model_config = ConfigDict(allow_inf_nan=False)

    solution: list[int] | None = None
    status: Literal["optimal", "feasible", "infeasible", "unknown"] | None = None
    objective: float | None = None
    bound: float | None = None
    nodes: int = Field(default=0, ge=0, lt=2**63)


def parse_line(line: str, first_row: int) -> Claims | None:
    """Row numbers, or a JSON object with a solution or a status. None for any other line."""
    line = line.strip()
    if _ROWS.fullmatch(line):
        claims = Claims(solution=[int(row) for row in re.findall(r"\d+", line)])
    else:
        try:
            claims = Claims.model_validate_json(line)
        except ValidationError:
            return None
    if claims.solution is None:
        return claims if claims.status else None
    claims.solution = [row - first_row for row in claims.solution]
    return claims
