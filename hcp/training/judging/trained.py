"""What `hcp.train` returns: the policy's path or URI, which also tells how good the policy is."""

import os
from pathlib import Path, PosixPath

from hcp.policy.file import read_policy
from hcp.training.judging.comparison import Comparison


class _WithComparison:
    @property
    def comparison(self) -> Comparison | None:
        """How the policy did against no policy, or None if its run has not ended."""
        comparison: Comparison | None = read_policy(str(self)).record.get("comparison")
        return comparison


class TrainedPath(_WithComparison, PosixPath):
    pass


class TrainedUri(_WithComparison, str):
    pass


def trained(place: Path | str) -> TrainedPath | TrainedUri:
    return TrainedPath(place) if isinstance(place, os.PathLike) else TrainedUri(place)
