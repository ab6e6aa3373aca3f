"""Where slow work is kept between runs."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path


def cache_folder() -> Path:
    """In the user's cache, or else in a temporary folder that nobody else can write to."""
    home = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    preferred = Path(os.path.expanduser(os.environ.get("HCP_CACHE_DIR") or Path(home, "hcp")))
    with suppress(OSError):
        preferred.mkdir(mode=0o700, parents=True, exist_ok=True)
        if os.access(preferred, os.W_OK):
            return preferred
    fallback = Path(tempfile.gettempdir(), f"hcp-cache-{os.getuid()}")
    fallback.mkdir(mode=0o700, exist_ok=True)
    status = fallback.lstat()
    if status.st_uid != os.getuid() or status.st_mode & 0o022:
        raise PermissionError(f"others can write to {fallback}")
    return fallback
