import copy

import pytest

import hcp
from hcp.search import policy_guide

STOPS = "name,x,y,close\nYard,0,0,5\nMill,3,0,\nQuay,3,4,\n"
LATE = {"return_deadline": False}


def test_a_file_setting_that_comes_too_late_is_refused(saved):
    loaded = hcp.read("tsptw", saved(STOPS, "stops.csv"))
    for instance in (loaded, hcp.generate("tsptw", 3)):
        for function, more in ((hcp.solve, ()), (hcp.read, ()), (hcp.verify, ([1, 2],))):
            with pytest.raises(hcp.InputError, match="return_deadline acts only while"):
                function("tsptw", instance, *more, settings=LATE)
    assert hcp.read("tsptw", loaded, settings={"return_deadline": "on"}) is loaded


def test_the_settings_that_made_an_instance_may_be_given_again(saved):
    loaded = hcp.read("tsptw", saved(STOPS, "stops.csv"), settings=LATE)
    assert hcp.solve("tsptw", loaded, settings={"return_deadline": "off"}).objective == 12
    with pytest.warns(UserWarning, match="return_deadline"):
        assert hcp.verify("tsptw", copy.copy(loaded), [1, 2], settings=LATE) == 12
    wide = {"width": 300}
    generated = hcp.generate("tsptw", 5, settings=wide)
    assert hcp.solve("tsptw", generated, settings=wide).status == "optimal"


def test_a_policy_is_read_once_for_all_files(cli, saved, monkeypatch):
    reads, read = [], policy_guide.read_policy
    monkeypatch.setattr(policy_guide, "read_policy", lambda path: reads.append(path) or read(path))
    file = saved(STOPS, "stops.csv")
    run = cli("solve", "tsptw", file, file, "--guide", "ppo", "--search", "greedy")
    assert (run.code, len(reads)) == (0, 1)
