"""A sweep as one SVG: each trial's learning curve, and its best score against its learning rate."""

import altair as alt
import pandas as pd

from hcp.report.charts.theme import THEMES, as_svg

SIZE = {"width": 300, "height": 230}
LOG = alt.Scale(type="log", nice=False, padding=12)
OUTCOMES = alt.Scale(
    domain=["chosen", "finished", "stopped early"], range=["#e07b12", "#2f62c9", "#9ca6b2"]
)


def plot_sweep(folder):
    trials = pd.read_parquet(folder / "trials.parquet").dropna(subset="score")
    trials["outcome"] = trials["status"].mask(trials["best"], "chosen")
    trials = trials.rename(columns={"config/learning_rate": "rate"})
    curves = pd.concat(
        pd.read_parquet(
            folder / "trials" / trial.trial / "curve.parquet", columns=["steps", "score"]
        ).assign(trial=trial.trial, outcome=trial.outcome)
        for trial in trials.itertuples()
    )
    colour = alt.Color("outcome:N", title=None, scale=OUTCOMES, legend=alt.Legend(orient="bottom"))
    over_time = (
        alt.Chart(curves, **SIZE)
        .mark_line(point=True)
        .encode(
            alt.X("steps:Q", title="Environment steps", axis=alt.Axis(format="~s", tickCount=6)),
            alt.Y("score:Q", title="Validation score (lower is better)", scale=LOG),
            colour,
            detail="trial:N",
        )
    )
    by_rate = (
        alt.Chart(trials[["rate", "score", "outcome"]], **SIZE)
        .mark_circle(size=90, opacity=1)
        .encode(
            alt.X("rate:Q", title="Learning rate", scale=LOG, axis=alt.Axis(format="~g")),
            alt.Y("score:Q", title="The trial's best score", scale=LOG),
            colour,
        )
    )
    both = (over_time | by_rate).resolve_scale(y="shared")
    return as_svg(both.to_dict() | {"config": THEMES["light"]})
