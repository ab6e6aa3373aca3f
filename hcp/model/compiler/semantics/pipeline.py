"""Numba's steps from bytecode to machine code, with those that keep Python's meaning added."""

from collections.abc import Callable

from numba.core import ir
from numba.core.compiler import CompilerBase, DefaultPassBuilder, StateDict
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass
from numba.core.ir_utils import build_definitions
from numba.core.typed_passes import NativeLowering, NopythonTypeInference
from numba.core.untyped_passes import InlineClosureLikes

from hcp.model.compiler.semantics import aliasing, fields, flow, rewriting, snapshots
from hcp.model.compiler.semantics.literals import replace_literals
from hcp.model.compiler.semantics.lowering import FaithfulLower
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
class _InferFields(NopythonTypeInference):
    _name = "infer_fields"
    rewrites: tuple[Callable[[ir.FunctionIR, flow.TypeMap], bool], ...] = (replace_literals,)

    def run_pass(self, state: StateDict) -> bool:
        declared = state.return_type
        with fields.locating_updates():
            super().run_pass(state)
        while any(rewrite(state.func_ir, state.typemap) for rewrite in self.rewrites):
            state.return_type = declared
            state.typingctx.refresh()  # to see the functions that were defined just now
            super().run_pass(state)
        code, kinds = state.func_ir, state.typemap
        code._definitions = build_definitions(code.blocks)
        for statement in flow.statements(code):
            if isinstance(statement, ir.SetAttr):
                target = kinds[statement.target.name]
                if isinstance(target, StateType):
                    fields.audit(statement, target, kinds[statement.value.name])
        aliasing.refuse_escapes(code, kinds, state.return_type)
        snapshots.refuse_lost_updates(code, kinds)
        return True


@register_pass(mutates_CFG=True, analysis_only=False)
class _InferPythonsTypes(_InferFields):
    _name = "infer_pythons_types"
    rewrites = (replace_literals, rewriting.retype)


@register_pass(mutates_CFG=True, analysis_only=False)
class _LowerFields(NativeLowering):
    _name = "lower_fields"

    @property
    def lowering_class(self) -> type:
        return fields.FieldsLower


@register_pass(mutates_CFG=True, analysis_only=False)
class _LowerFaithfully(NativeLowering):
    _name = "lower_faithfully"

    @property
    def lowering_class(self) -> type:
        return FaithfulLower


class OwnCompiler(CompilerBase):
    """For a built-in problem's function, which is written for Numba's arithmetic."""

    def define_pipelines(self) -> list[PassManager]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        ours: dict[type, type] = {NopythonTypeInference: _InferFields, NativeLowering: _LowerFields}
        ours |= self._further(pipeline)
        pipeline.passes = [(ours.get(step, step), name) for step, name in pipeline.passes]
        pipeline.finalize()
        return [pipeline]

    def _further(self, pipeline: PassManager) -> dict[type, type]:
        """Adds any further steps, and returns those that replace Numba's."""
        return {}


class UsersCompiler(OwnCompiler):
    """For a function with `marks`: those of its operations, or None if it is never to stop."""

    def _further(self, pipeline: PassManager) -> dict[type, type]:
        ours: dict[type, type] = {NopythonTypeInference: _InferPythonsTypes}
        if self.state.func_id.func.marks is not None:
            ours[NativeLowering] = _LowerFaithfully
            pipeline.add_pass_after(_Prepare, InlineClosureLikes)
        return ours
