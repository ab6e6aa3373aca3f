import pytest

from tests.stages.walks import TOTALS, walk_file


@pytest.fixture(scope="session")
def walk_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("walks")
    return {sense: walk_file(folder, sense) for sense in TOTALS}
