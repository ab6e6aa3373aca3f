"""`hcp train`"""

import tomllib
from typing import Annotated, Any

import typer

import hcp
from hcp.cli.common import Problem, Settings, parse_settings
from hcp.errors import InputError
from hcp.files.messages import quoted


def command(
    problem: Problem,
    algorithm: Annotated[str, typer.Option(metavar="dqn|ppo", help="What to train with.")],
    out: Annotated[str, typer.Option(metavar="DIR", help="Where the policy and its logs go.")],
    size: Annotated[
        str | None, typer.Option(metavar="N[,N...]", help="Sizes to generate.  [default: 20]")
    ] = None,
    minutes: Annotated[
        float | None, typer.Option(metavar="M", help="Stop after this long.  [default: 5]")
    ] = None,
    steps: Annotated[
        int | None,
        typer.Option(metavar="N", help="Stop after this many steps, so that runs repeat."),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", help="Env runners; 0 samples in this process.  [default: 2]"),
    ] = None,
    instances: Annotated[
        str | None, typer.Option(metavar="DIR", help="Train on these files, not on the generator.")
    ] = None,
    preset: Annotated[
        str | None, typer.Option(metavar="paper", help="The paper's network, reward and settings.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Seeds the weights and the draws.")] = 0,
    settings: Settings = None,
    parameters: Annotated[
        list[str] | None,
        typer.Option("--param", metavar="KEY=VALUE", help="A training parameter. Repeatable."),
    ] = None,
    address: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help="A Ray cluster to join.")
    ] = None,
) -> None:
    """Train a policy to guide searches. The same command resumes an interrupted run."""
    from hcp.training.settings import Settings as TrainingSettings

    flags: dict[str, Any] = {
        "size": size,
        "minutes": minutes,
        "steps": steps,
        "preset": preset,
        "seed": seed,
    }
    chosen = dict(map(_parameter, parameters or []))
    for key in chosen:
        if key in flags or key == "algorithm":
            raise InputError(f"--param: give {key} as --{key}")
        if key not in TrainingSettings.model_fields:
            raise InputError(f"--param: there is no training parameter {quoted(key)}")
    policy = hcp.train(
        problem,
        algorithm,
        out,
        instances=instances,
        settings=parse_settings(settings),
        workers=workers,
        address=address,
        quiet=False,
        **(flags | chosen),
    )
    print(policy)


def _parameter(pair: str) -> tuple[str, object]:
    """The value is read as TOML, or else as plain text."""
    key, equals, text = pair.partition("=")
    if not equals:
        raise InputError(f"--param: expected KEY=VALUE, not {quoted(pair)}")
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        value = text.strip()
    return key.strip().replace("-", "_"), value
