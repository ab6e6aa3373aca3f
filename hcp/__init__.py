"""Dynamic programs in Python, solved exactly under learned guidance."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hcp.checking.checker import check as check
    from hcp.errors import InputError as InputError
    from hcp.errors import ModelError as ModelError
    from hcp.errors import Violation as Violation
    from hcp.model import Array as Array
    from hcp.model import Less as Less
    from hcp.model import More as More
    from hcp.model import Set as Set
    from hcp.model import Sets as Sets
    from hcp.model import State as State
    from hcp.model import jit as jit
    from hcp.model.loading.marking import hook as hook
    from hcp.model.relaxation import Relaxation as Relaxation
    from hcp.pictures.panel import Panel as Panel
    from hcp.report.writing import write_report as write_report
    from hcp.search.result import Progress as Progress
    from hcp.search.result import Result as Result
    from hcp.training.training import train as train
    from hcp.training.tuning import tune as tune
    from hcp.workflows.benching import bench as bench
    from hcp.workflows.instances import generate as generate
    from hcp.workflows.instances import read as read
    from hcp.workflows.instances import verify as verify
    from hcp.workflows.solving import solve as solve

__version__ = "0.1.0"

# Imported on first use, so that `import hcp` stays light.
_HOMES = {
    "check": "hcp.checking.checker",
    "bench": "hcp.workflows.benching",
    "generate": "hcp.workflows.instances",
    "read": "hcp.workflows.instances",
    "verify": "hcp.workflows.instances",
    "train": "hcp.training.training",
    "tune": "hcp.training.tuning",
    "InputError": "hcp.errors",
    "ModelError": "hcp.errors",
    "Violation": "hcp.errors",
    "Less": "hcp.model",
    "More": "hcp.model",
    "Set": "hcp.model",
    "Sets": "hcp.model",
    "Array": "hcp.model",
    "State": "hcp.model",
    "jit": "hcp.model",
    "hook": "hcp.model.loading.marking",
    "write_report": "hcp.report.writing",
    "Relaxation": "hcp.model.relaxation",
    "Panel": "hcp.pictures.panel",
    "Result": "hcp.search.result",
    "Progress": "hcp.search.result",
    "solve": "hcp.workflows.solving",
}
__all__ = sorted(_HOMES)

if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'hcp' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)
