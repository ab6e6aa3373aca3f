import numpy as np
import pytest

from hcp.training.rllib.experience import Experience
from hcp.training.rllib.ppo import add_advantages
from hcp.training.rllib.replay import DiveReplayBuffer

REWARDS = np.array([1, 2, 4, 8, 16], np.float32)
REMAINING = np.array([2, 1, 0, 1, 0])  # episodes of three and two decisions


def experience():
    """Each decision's first feature is its own number."""
    counts = np.array([2, 3, 2, 2, 4])
    owner = np.repeat(np.arange(5), counts)
    observations = {"counts": counts, "features": owner[:, None], "actions": owner, "item": owner}
    columns = {"actions": np.zeros(5, int), "rewards": REWARDS, "remaining": REMAINING}
    return Experience(observations, columns)


def numbers(observations):
    return observations["features"][np.cumsum(observations["counts"]) - 1, 0]


@pytest.mark.parametrize(
    ("n_step", "returns", "ends"),
    [
        (1, [1, 2, 4, 8, 16], [0, 0, 1, 0, 1]),
        (2, [2, 4, 4, 16, 16], [0, 1, 1, 1, 1]),
        (50, [3, 4, 4, 16, 16], [1, 1, 1, 1, 1]),
        (None, [3, 4, 4, 16, 16], [1, 1, 1, 1, 1]),
    ],
)
def test_replay_gives_every_transition_its_n_step_return(n_step, returns, ends):
    replay = DiveReplayBuffer(100, n_step, discount=0.5)
    replay.add(experience())
    batch = replay.sample(200, rng=np.random.default_rng(0))
    drawn, goes_on = numbers(batch["obs"]), ~batch["terminateds"]
    assert set(drawn) == set(range(5))
    assert batch["rewards"].tolist() == [returns[number] for number in drawn]
    assert batch["terminateds"].tolist() == [ends[number] for number in drawn]
    assert (numbers(batch["new_obs"])[goes_on] == drawn[goes_on] + (n_step or 0)).all()


def test_replay_forgets_beyond_its_capacity():
    replay = DiveReplayBuffer(12, 1, discount=1)
    for _ in range(10):
        replay.add(experience())
    assert len(replay) == 15


def test_advantages_stay_inside_their_episode():
    columns = {"rewards": REWARDS, "remaining": REMAINING, "vf_preds": np.ones(5, np.float32)}
    add_advantages(columns, discount=1, gae_lambda=0.5)
    # The errors are 1, 2, 3 and 8, 15.
    assert columns["value_targets"].tolist() == [3.75, 4.5, 4, 16.5, 16]
