"""Numba's steps from bytecode to machine code, with those that keep Python's meaning added."""

from numba import types
from numba.core import ir
from numba.core.compiler import CompilerBase, DefaultPassBuilder, StateDict
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass
from numba.core.errors import TypingError
from numba.core.ir_utils import build_definitions
from numba.core.typed_passes import NativeLowering, NopythonTypeInference
from numba.core.untyped_passes import InlineClosureLikes

from hcp.model.compiler.semantics import aliasing, flow, rewriting
from hcp.model.compiler.semantics.lowering import FaithfulLower
from hcp.model.compiler.set_type import READ_ONLY
from hcp.model.compiler.state_type import StateType


@register_pass(mutates_CFG=False, analysis_only=False)
class _Prepare(FunctionPass):
    _name = "prepare_guards"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: StateDict) -> bool:
        flow.name_sites(state.func_ir)
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        rewriting.spell_out_powers(state.func_ir)
        rewriting.guard_unassigned(state.func_ir)
        state.typingctx.refresh()  # to see the guards that were defined just now
        return True


@register_pass(mutates_CFG=True, analysis_only=False)
class _InferPythonsTypes(NopythonTypeInference):
    _name = "infer_pythons_types"

    def run_pass(self, state: StateDict) -> bool:
        declared = state.return_type
        super().run_pass(state)
        while rewriting.retype(state.func_ir, state.typemap):
            state.return_type = declared
            super().run_pass(state)
        for statement in flow.statements(state.func_ir):
            if isinstance(statement, ir.SetAttr):
                _audit(statement, state.typemap[statement.target.name])
        aliasing.refuse_escapes(state.func_ir, state.typemap, state.return_type)
        return True


def _audit(assignment: ir.Stmt, target: types.Type) -> None:
    if isinstance(target, StateType) and not target.writable:
        raise TypingError(READ_ONLY, loc=assignment.loc)
    if isinstance(target, StateType) and assignment.attr == "stage":
        raise TypingError("hcp advances the stage itself", loc=assignment.loc)


@register_pass(mutates_CFG=True, analysis_only=False)
class _LowerFaithfully(NativeLowering):
    _name = "lower_faithfully"

    @property
    def lowering_class(self) -> type:
        return FaithfulLower


class UsersCompiler(CompilerBase):
    """For a function with `marks`: those of its operations, or None if it is never to stop."""

    def define_pipelines(self) -> list[PassManager]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        ours: dict[type, type] = {NopythonTypeInference: _InferPythonsTypes}
        if self.state.func_id.func.marks is not None:
            ours[NativeLowering] = _LowerFaithfully
            pipeline.add_pass_after(_Prepare, InlineClosureLikes)
        pipeline.passes = [(ours.get(step, step), name) for step, name in pipeline.passes]
        pipeline.finalize()
        return [pipeline]
