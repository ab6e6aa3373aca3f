import json
import shutil
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/record.json"))


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path_factory):
    """A copy of the files that a release left."""
    return shutil.copytree(request.param, tmp_path_factory.mktemp("release") / request.param.name)


@pytest.fixture
def record(release):
    return json.loads((release / "record.json").read_text())
