"""Refusing assignments to a state that Numba would carry out, or round, without a word."""

from typing import Any

from numba import types
from numba.core import ir
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import AnalysisPass, register_pass
from numba.core.errors import TypingError
from numba.core.typed_passes import NopythonTypeInference

from hcp.model.compiler.set_type import READ_ONLY
from hcp.model.compiler.state_type import StateType


@register_pass(mutates_CFG=False, analysis_only=True)
class _AuditAssignments(AnalysisPass):
    _name = "audit_assignments_to_states"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for statement in block.find_insts(ir.SetAttr):
                target, value = (state.typemap[v.name] for v in (statement.target, statement.value))
                if isinstance(target, StateType) and (
                    cause := _fault(target, statement.attr, value)
                ):
                    raise TypingError(cause, loc=statement.loc)
        return False


def _fault(state: StateType, name: str, value: Any) -> str | None:
    if not state.writable:
        return READ_ONLY
    if name == "stage":
        return "hcp advances the stage itself"
    if state.kinds[name] == types.int64 and isinstance(value, types.Float):
        return f"State.{name} is an int, but gets a float; declare it float, or use whole numbers"
    return None


class AuditingCompiler(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(_AuditAssignments, NopythonTypeInference)
        pipeline.finalize()
        return [pipeline]
