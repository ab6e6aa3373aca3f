"""A model's file runs whenever it is loaded, in every worker too, so its script needs a guard."""

import traceback

from hcp.errors import ModelError
from hcp.model.loading.source import MODULE_PREFIX


def refuse_unguarded_call(model_path: str | None = None) -> None:
    """Raise if we are being called from the top level of this model's file, or of any model's."""
    top_levels = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_stack(None)
        if frame.f_code.co_name == "<module>"
        and frame.f_globals.get("__name__", "").startswith(MODULE_PREFIX)
    ]
    if any(model_path in (None, file) for file, _ in top_levels):
        file, line = top_levels[0]
        raise ModelError(
            f"{file}, line {line}: this call would run again each time hcp loads the model; "
            'put the script\'s own work under `if __name__ == "__main__":`'
        )
