"""Calling a model's `picture`, in either of its forms."""

from collections.abc import Callable, Iterator, Sequence
from typing import cast

from hcp.errors import ModelError
from hcp.model.faults import call_hook
from hcp.model.jitted import Jitted
from hcp.model.loading.validation import accepts, is_released_picture
from hcp.model.protocols import Instance
from hcp.pictures.migration import OldPicture, migrated
from hcp.pictures.panel import Panel


def panels_of(
    hook: Callable[..., object], instance: Instance, solution: Sequence[int]
) -> list[Panel]:
    Jitted.era += 1  # any global may have changed since the last hook
    drawn = call_hook(hook, instance, *([] if is_released_picture(hook) else [list(solution)]))
    is_new = isinstance(drawn, Panel | list | tuple | Iterator)
    if is_released_picture(hook) or (accepts(hook, "instance") and not is_new):
        return migrated(cast(OldPicture, drawn), solution)
    if drawn is None:
        return []
    panels = call_hook(list, drawn) if isinstance(drawn, list | tuple | Iterator) else [drawn]
    for panel in panels:
        if not isinstance(panel, Panel):
            found = type(panel).__name__
            raise ModelError(f"picture must return an hcp.Panel or several, not a {found}")
    return panels
