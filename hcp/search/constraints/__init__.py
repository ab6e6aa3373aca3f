"""Side constraints, from text to what Gecode posts. docs/guides/constraints.md has the syntax."""

from collections.abc import Sequence

from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.model.protocols import Data, Instance
from hcp.search.constraints.decisions import Decisions
from hcp.search.constraints.lowering import Lowering, Primitive
from hcp.search.constraints.parser import Parser
from hcp.search.constraints.tokens import Tokens


def lower(texts: Sequence[str], model: Model, instance: Instance, data: Data) -> list[Primitive]:
    decisions = Decisions(model, instance, data)
    lowering = Lowering(decisions)
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"a constraint is text such as '3 before 5', not {text!r}")
        for line in text.splitlines():
            try:
                if tokens := Tokens(line):
                    lowering.enforce(Parser(tokens, decisions).constraint())
            except InputError as error:
                raise InputError(f"in the constraint {line.strip()[:200]!r}: {error}") from None
            except RecursionError:
                raise InputError(f"the constraint {line[:60]!r}… is nested too deeply") from None
    # Gecode can then tell that an action which is fixed at a later stage is taken.
    if getattr(model.module, "DISTINCT", False):
        lowering.forbid_repeats()
    return lowering.primitives
