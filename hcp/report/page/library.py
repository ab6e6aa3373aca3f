"""Vega, Vega-Lite and Vega-Embed as one packed script. Bundling takes seconds, so it is cached."""

from contextlib import suppress
from functools import cache
from importlib.metadata import version

import vl_convert

from hcp.errors import InputError
from hcp.report.charts.theme import VEGA_LITE
from hcp.report.page.payload import is_packed, pack
from hcp.storage.cache import cache_folder
from hcp.storage.location import Location


@cache
def packed_library() -> str:
    name = f"vega-lite-{VEGA_LITE}-{version('vl-convert-python')}.gz.base64"
    with suppress(OSError, ValueError):
        packed = (cache_folder() / name).read_text()
        if is_packed(packed):
            return packed
    script = vl_convert.javascript_bundle(vl_version=VEGA_LITE)  # type: ignore[call-arg]
    packed = pack(script.encode())
    with suppress(OSError, InputError):
        Location(cache_folder() / name).write(packed.encode())
    return packed
