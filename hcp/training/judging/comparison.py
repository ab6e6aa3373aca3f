"""Which search judges a policy, how its beam is best ranked, and how it compares with no policy."""

from dataclasses import replace
from typing import TypedDict

from hcp.policy.architecture import Blend
from hcp.policy.file import Policy
from hcp.search.guides import Guide, choose_guide
from hcp.search.options import Options
from hcp.search.result import Result
from hcp.training.settings import Settings
from hcp.training.validation import DIVE, Validation

FIRST_BLEND = Blend(weight=5, renewal=0.2, share=0.9)
MOST_MOVES = 3  # of the weight, by a factor each
FACTOR = 3
NARROWEST = 4


class Comparison(TypedDict):
    """A search with the policy against the same without it, on the validation instances."""

    search: str
    instances: int
    score: float  # the mean gap, where no solution counts as 100%
    score_without: float
    better: int  # instances
    worse: int


def judging_search(settings: Settings, validation: Validation) -> Options:
    if settings.validation_search == "greedy":
        return DIVE
    stages, actions = validation.sizes()
    # About 30 ms an instance, and a beam that is too narrow to solve a small one by itself.
    affordable = min(300_000 // (30 + actions), stages * stages)
    nodes = settings.validation_nodes or max(affordable, NARROWEST * stages)
    if settings.validation_search == "beam":
        return Options(search="beam", beam_width=max(1, nodes // stages))
    return Options(search=settings.validation_search, node_limit=nodes)


def best_blend(validation: Validation, policy: Policy, options: Options) -> Blend:
    """Varies one setting at a time, and keeps a change only if the search does better for it."""
    scores: dict[Blend, float] = {}

    def score(blend: Blend) -> float:
        if blend not in scores:
            scores[blend] = validation.judge(replace(policy, blend=blend), options).score
        return scores[blend]

    def varied(blend: Blend, name: str, *values: float) -> Blend:
        return min([blend, *(blend.model_copy(update={name: v}) for v in values)], key=score)

    best = policy.blend
    for _ in range(MOST_MOVES):
        best = varied(best, "weight", best.weight * FACTOR, best.weight / FACTOR)
    best = varied(best, "renewal", 0.07, 0.6, 0)
    return varied(best, "share", 0.5) if validation.model.has("bound") else best


def compare(validation: Validation, policy: Policy, options: Options) -> Comparison:
    """A beam without the policy is made wider, and `auto` longer, until it does as much work."""
    guided = validation.results(options, Guide("validated", policy))
    plain = options.model_copy(update={"guide": "bound"}) if options.search == "auto" else options
    guide = choose_guide(validation.model, plain)
    unguided = validation.results(plain, guide)
    if options.search in ("beam", "auto") and _work(guided) > _work(unguided):
        limit = "beam_width" if options.beam_width else "node_limit"
        raised = round(getattr(options, limit) * _work(guided) / _work(unguided))
        unguided = validation.results(plain.model_copy(update={limit: raised}), guide)
    with_policy, without = (validation.scores(results) for results in (guided, unguided))
    return {
        "search": options.search,
        "instances": len(guided),
        "score": sum(with_policy) / len(guided),
        "score_without": sum(without) / len(guided),
        "better": sum(a < b for a, b in zip(with_policy, without, strict=True)),
        "worse": sum(a > b for a, b in zip(with_policy, without, strict=True)),
    }


def _work(results: list[Result]) -> int:
    return 1 + sum(w for each in results for part, w in each.work.items() if part != "outside")
