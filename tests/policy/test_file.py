from dataclasses import replace

import numpy as np
import pytest

import hcp
from hcp.policy.architecture import Architecture
from hcp.policy.file import Policy, pack, read_policy, shipped_policies

POLICY = Policy("toy", Architecture(), {"w": np.ones((2, 3), np.float32)}, 0.5, {"seed": 7})


def test_a_policy_survives_its_file(tmp_path):
    (tmp_path / "policy.safetensors").write_bytes(POLICY.to_bytes())
    read = read_policy(tmp_path)
    assert (read.problem, read.digest, read.record) == ("toy", POLICY.digest, {"seed": 7})


def test_the_digest_covers_what_changes_a_search():
    assert replace(POLICY, record={}).digest == POLICY.digest
    assert replace(POLICY, temperature=2).digest != POLICY.digest
    assert replace(POLICY, weights={"w": 2 * POLICY.weights["w"]}).digest != POLICY.digest


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not a file that hcp train wrote"),
        (b"3\n0 1 2\n" * 9, "not a file that hcp train wrote"),
        (POLICY.to_bytes()[:-5], "damaged"),
        (pack({}, {}), "damaged"),
        (pack({}, {"format": 3}), "needs a newer hcp"),
        (replace(POLICY, weights={"w": np.float32([np.nan])}).to_bytes(), "out of range"),
    ],
    ids=["empty", "text", "cut", "no header", "newer", "nan"],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, content, cause):
    (tmp_path / "bad").write_bytes(content)
    with pytest.raises(hcp.InputError, match=f"bad: .*{cause}"):
        read_policy(tmp_path / "bad")


@pytest.mark.parametrize("family", ["tsptw", "portfolio"])
def test_shipped_policies_are_small_and_tell_how_they_were_made(family):
    assert list(shipped_policies(family)) == ["dqn", "ppo"]
    for algorithm, path in shipped_policies(family).items():
        assert path.stat().st_size < 10**6
        assert read_policy(path).record["settings"]["algorithm"] == algorithm
