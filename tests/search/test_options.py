import inspect
import pickle
from pathlib import Path

import pytest

import hcp
from hcp.search.keywords import OPTIONS, SEARCHES
from hcp.search.options import Options, parse_options

ROOT = Path(__file__).parents[2]
TOUR = ROOT / "examples/data/tour.txt"


def row(name, option):
    flag = f"{option.flag(name)} {option.metavar}".strip()
    keyword = name if option.metavar else f"{name}={not option.default}"
    searches = "all" if option.searches == SEARCHES else ", ".join(option.searches)
    return f"| `{flag}` | `{keyword}` | {searches} | {option.help} |"


def test_the_manual_lists_the_declared_options():
    table = "\n".join(row(name, option) for name, option in OPTIONS.items())
    assert table in (ROOT / "docs/reference/search.md").read_text(), (
        f"the table should be:\n{table}"
    )


def test_python_and_the_command_line_offer_each_option(cli):
    parameters, text = inspect.signature(hcp.solve).parameters, cli("solve", "--help").out
    for name, option in OPTIONS.items():
        assert parameters[name].default == getattr(Options(), name) == option.default
        assert option.flag(name) in text
    with pytest.raises(TypeError, match="time_limt"):
        hcp.solve("tsptw", TOUR, time_limt=None)


def test_options_reach_other_processes():
    options = parse_options(guide=Path("policy"), memory_limit="2G")
    assert pickle.loads(pickle.dumps(options)) == Options(guide="policy", memory_limit=2 * 10**9)


def test_an_option_of_another_search_gets_one_note(cli):
    note = "max_restarts applies to rbs, so auto ignores it"
    result = hcp.solve("tsptw", TOUR, max_restarts=0)
    assert (result.status, result.notes) == ("optimal", (note,))
    assert hcp.solve("tsptw", TOUR, search="rbs", max_restarts=0).notes == ()
    run = cli("solve", "tsptw", TOUR, TOUR, "--max-restarts", 0)
    assert (run.code, run.err) == (0, f"hcp: {note}\n")
