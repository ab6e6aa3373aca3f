"""The options of one search, validated alike for Python, the command line, suites and sweeps."""

import os
from typing import TYPE_CHECKING, Annotated, Any, Unpack

from pydantic import (
    BaseModel,
    BeforeValidator,
    ByteSize,
    ConfigDict,
    Field,
    ValidationError,
    create_model,
)

from hcp.errors import InputError
from hcp.files.messages import listed
from hcp.search.keywords import OPTIONS, TYPES, Keywords, NameOrPath, Size


def _spell_out_unit(size: object) -> object:
    """Read `500M` as `500MB`."""
    return size + "B" if isinstance(size, str) and size[-1:].upper() in tuple("KMGT") else size


MemorySize = Annotated[ByteSize, BeforeValidator(_spell_out_unit), Field(gt=0, lt=2**62)]

if TYPE_CHECKING:

    class Options(BaseModel):
        """Frozen, with a field for each of `Keywords`."""

        def __init__(self, **given: Unpack[Keywords]) -> None: ...
        def __getattr__(self, name: str) -> Any: ...

else:
    _KEPT_AS = {Size | None: MemorySize | None, NameOrPath | None: str | None}
    Options = create_model(
        "Options",
        __config__=ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False),
        __module__=__name__,
        **{
            name: (
                _KEPT_AS.get(TYPES[name], TYPES[name]),
                Field(option.default, ge=option.least, gt=option.above, lt=option.below),
            )
            for name, option in OPTIONS.items()
        },
    )


def parse_options(**values: object) -> Options:
    """Validate options; None stands for the default."""
    given = {
        name: os.fspath(value) if isinstance(value, os.PathLike) else value
        for name, value in values.items()
        if value is not None
    }
    try:
        return Options.model_validate(given)
    except ValidationError as error:
        raise InputError(first_problem(error)) from None


def with_search(options: Options, constrained: bool) -> Options:
    """The options with a search named."""
    if constrained and (options.search == "beam" or (not options.search and options.beam_width)):
        raise InputError(
            "side constraints need a search on Gecode: auto, local, bab, ilds, rbs or greedy"
        )
    if options.search:
        return options
    names_beam = not constrained and (options.beam_width or options.beam_rank)
    return options.model_copy(update={"search": "beam" if names_beam else "auto"})


def notes_on_unused(options: Options) -> tuple[str, ...]:
    """A line for each option that was given and does not apply to the search, which is named."""
    return tuple(
        f"{name} applies to {listed(option.searches)}, so {options.search} ignores it"
        for name, option in OPTIONS.items()
        if options.search not in option.searches and getattr(options, name) != option.default
    )


def first_problem(error: ValidationError) -> str:
    """One line about the first thing that pydantic refused."""
    problem = error.errors()[0]
    key = ".".join(str(part) for part in problem["loc"])
    if problem["type"] == "extra_forbidden":
        return f"{key}: there is no such option"
    if problem["type"] == "missing":
        return f"{key}: this is required"
    return f"{key}: {problem['msg'][0].lower()}{problem['msg'][1:]}, not {problem['input']!r}"
