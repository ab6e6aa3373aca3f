"""The options of a search, validated in one place for Python, the command line and suites."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ByteSize, ConfigDict, Field, ValidationError

from hcp.errors import InputError

Search = Literal["bab", "ilds", "rbs", "beam", "greedy"]
Pruning = Literal["basic", "dominance", "full"]
BeamRank = Literal["bound", "policy", "both"]


def _spell_out_unit(size: Any) -> Any:
    """Read `500M` as `500MB`."""
    return size + "B" if isinstance(size, str) and size[-1:].upper() in tuple("KMGT") else size


MemorySize = Annotated[ByteSize, BeforeValidator(_spell_out_unit), Field(gt=0, lt=2**62)]


class Options(BaseModel):
    """How to search. None leaves the choice to hcp."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    search: Search | None = None  # beam, or bab beside side constraints
    guide: str | None = None
    pruning: Pruning = "full"
    cache: bool = True  # keep a policy's predictions
    time_limit: float | None = Field(default=None, ge=0)  # seconds
    node_limit: int | None = Field(default=None, ge=0, lt=2**62)
    memory_limit: MemorySize | None = None  # bytes, or text such as "2GB"
    seed: int = Field(default=0, ge=0, lt=2**63)
    beam_width: int | None = Field(default=None, ge=1, lt=2**30)  # one pass at this width
    beam_rank: BeamRank | None = None
    max_discrepancies: int | None = Field(default=None, ge=0, lt=2**30)
    max_restarts: int | None = Field(default=None, ge=0, lt=2**62)
    luby_scale: int = Field(default=128, ge=1, lt=2**31)
    temperature: float | None = Field(default=None, gt=0)


def parse_options(**values: Any) -> Options:
    """Validate options; None stands for the default."""
    try:
        return Options(**{key: value for key, value in values.items() if value is not None})
    except ValidationError as error:
        raise InputError(first_problem(error)) from None


def first_problem(error: ValidationError) -> str:
    """One line about the first thing that pydantic refused."""
    problem = error.errors()[0]
    key = ".".join(str(part) for part in problem["loc"])
    if problem["type"] == "extra_forbidden":
        return f"{key}: there is no such option"
    if problem["type"] == "missing":
        return f"{key}: this is required"
    return f"{key}: {problem['msg'][0].lower()}{problem['msg'][1:]}, not {problem['input']!r}"
