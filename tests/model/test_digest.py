from pathlib import Path

from hcp import problems
from hcp.model.loading.source import package_files


def parts_of(problem):
    files = package_files(problems.load_model(problem).module)
    return {file.relative_to(Path(problems.__file__).parent).parts[0] for file in files}


def test_a_built_in_models_digest_covers_what_it_shares_with_others():
    assert {"mpdtsp", "sop", "routing"} <= parts_of("mpdtsp")
    assert parts_of("portfolio-discrete") == {"portfolio"}
