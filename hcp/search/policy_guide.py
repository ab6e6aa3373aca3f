"""A trained policy as the guide of a search."""

import os
from weakref import WeakKeyDictionary

import numpy as np

from hcp import _native
from hcp.errors import InputError
from hcp.files.messages import naming
from hcp.model.definition import Model
from hcp.model.running.kernel import Kernel
from hcp.model.stopwatch import one_off
from hcp.policy import inputs
from hcp.policy.catalogue import holds_policy, shipped_policies
from hcp.policy.file import DAMAGED, Policy, read_policy
from hcp.search import memory
from hcp.search.options import Options
from hcp.search.reuse import Reuse
from hcp.storage.location import Location

SHIPPED_NAMES = ("dqn", "ppo")
CACHE_BYTES = 96 * 2**20  # at most, whatever its share of the memory

_heads: WeakKeyDictionary[Policy, tuple[_native.Head, ...]] = WeakKeyDictionary()


def load_policy(model: Model, name_or_path: str | os.PathLike) -> Policy:
    """A shipped policy by name, or a file or folder that training wrote."""
    policy = _shipped(model, str(name_or_path)) if name_or_path in SHIPPED_NAMES else None
    policy = policy or read_policy(name_or_path)
    with naming(str(name_or_path)):
        if policy.problem != model.family:
            raise InputError(f"this policy was trained for {policy.problem}, not {model.name}")
        if not inputs.fits(model, policy.architecture):
            raise InputError(f"this policy reads other features than {model.name} has; retrain it")
        with one_off():
            _prepare(policy)
    return policy


def _shipped(model: Model, name: str) -> Policy | None:
    """None where the name stands for a file or a folder of the user's."""
    path = shipped_policies(model.family).get(name)
    policy = read_policy(path) if path else None
    # A user's model may have the name of a library problem, and a policy that of a shipped one.
    if policy and policy.architecture.view:
        is_meant = inputs.fits(model, policy.architecture) and not holds_policy(Location(name))
        policy = policy if is_meant else None
    if not policy and not os.path.exists(name):
        raise InputError(f"no {name} policy is shipped for {model.name}; make one with hcp train")
    return policy


def kernel_features(model: Model, policy: Policy) -> bool:
    """Whether a kernel must compile the model's `features` for this policy."""
    return inputs.needs_features_hook(policy.architecture)


class PolicyGuide:
    """The native guide of one search, with its encoding and its prediction cache."""

    def __init__(
        self, policy: Policy, kernel: Kernel, options: Options, reuse: Reuse | None = None
    ) -> None:
        self.charged_seconds = 0.0  # for work that an earlier run did
        self._reuse = reuse if options.cache else None
        with one_off():
            _prepare(policy)
        share = memory.divide(options.memory_limit).predictions
        size = min(CACHE_BYTES, share) if options.cache else 0
        earlier = self._reuse.predictions() if self._reuse else None
        cache = _native.CacheSource(size, **(earlier or {}))
        observer = inputs.make_observer(kernel, policy.architecture)
        self.native: _native.NetworkGuide
        if policy.architecture.reencode:
            from hcp.policy.scoring import reencoding_callback

            self.native = _native.CallbackGuide(
                observer, cache, reencoding_callback(policy, kernel)
            )
        elif policy.architecture.view:
            of_summary, blend = policy.weights["of_summary.weight"], policy.blend
            scorer, critic = _heads[policy]
            self.native = _native.ViewGuide(
                observer,
                cache,
                scorer,
                critic,
                of_summary,
                blend.weight,
                blend.renewal,
                blend.share,
            )
        else:
            encoding = self._encoding(policy, kernel, reuse)
            self.native = _native.HeadGuide(observer, cache, _heads[policy][0], encoding)

    def finish(self) -> None:
        if self._reuse:
            self._reuse.keep_predictions(self.native.export_predictions)

    def _encoding(self, policy: Policy, kernel: Kernel, reuse: Reuse | None) -> np.ndarray | None:
        if policy.architecture.encoder == "none":
            return None
        from hcp.policy.scoring import encode

        if reuse is None:
            return encode(policy, kernel)
        arrays, self.charged_seconds = reuse.encoding(lambda: {"encoding": encode(policy, kernel)})
        return arrays["encoding"]


def _prepare(policy: Policy) -> None:
    """Build the networks, once in a process. Torch is loaded only for an encoder."""
    if policy.architecture.encoder != "none":
        from hcp.policy.scoring import load_scorer

        load_scorer(policy)
    if not policy.architecture.reencode and policy not in _heads:
        _heads[policy] = (
            _view_heads(policy) if policy.architecture.view else (_native_head(policy),)
        )


def _view_heads(policy: Policy) -> tuple[_native.Head, ...]:
    """The scorer and the critic."""
    weights, shape = policy.weights, policy.architecture
    assert shape.view

    def head(prefix: str, inputs: int) -> _native.Head:
        *hidden, last = (f"{prefix}layers.{2 * index}" for index in range(shape.layers + 1))
        layers = [(weights[f"{name}.weight"], weights[f"{name}.bias"]) for name in hidden]
        if layers[0][0].shape != (shape.hidden, inputs):
            raise ValueError
        return _native.Head(layers, None, weights[f"{last}.weight"])

    try:
        if weights["of_summary.weight"].shape == (shape.hidden, len(shape.view.of_state)):
            return head("", shape.width), head("critic.", len(shape.view.of_state))
    except (KeyError, ValueError):
        pass
    raise InputError(DAMAGED)


def _native_head(policy: Policy) -> _native.Head:
    weights, architecture = policy.weights, policy.architecture
    names = ["first.features", *(f"hidden.{index}" for index in range(architecture.layers - 1))]
    try:
        layers = [(weights[f"{name}.weight"], weights[f"{name}.bias"]) for name in names]
        if layers[0][0].shape == (architecture.hidden, len(architecture.features)):
            return _native.Head(layers, weights["context.weight"], weights["score.weight"])
    except (KeyError, ValueError):
        pass
    raise InputError(DAMAGED)
