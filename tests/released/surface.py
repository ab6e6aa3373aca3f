"""What a program can rely on in the installed hcp, as plain data. It runs under any release."""

import inspect

import typer

import hcp
from hcp.cli.app import app
from hcp.problems import load_model

BRIEFLY = {"steps": 2000, "batch_steps": 500, "validations": 2, "validation_instances": 4}
# Each policy's problem, and the size of the instances that it dives on.
POLICIES = {
    "tardiness-ppo": ("examples/tardiness.py", 15),
    "sop-dqn": ("examples/sop.py", 12),
    "tsptw-ppo": ("tsptw", 20),
    "tsptw-graph": ("tsptw", 12),
    "tsptw-paper": ("tsptw", 8),
    "portfolio-dqn": ("portfolio", 20),
}


def parameters(function):
    """Each parameter's name, kind and default, in order."""
    return [
        [name, parameter.kind.name, repr(parameter.default)]
        for name, parameter in inspect.signature(function).parameters.items()
    ]


def functions():
    found = {name: getattr(hcp, name) for name in hcp.__all__}
    return {name: parameters(each) for name, each in found.items() if inspect.isfunction(each)}


def members(value):
    fields = getattr(value, "__dataclass_fields__", ())
    return sorted({*fields, *(name for name in dir(value) if not name.startswith("_"))})


def instances():
    return {name: members(hcp.generate(name, 5)) for name in ("tsptw", "portfolio")}


def settings(problem):
    module = load_model(problem).module
    hooks = [getattr(module, name, None) for name in ("read", "from_python", "build", "generate")]
    found = (each for hook in hooks if hook for each in parameters(hook))
    return sorted({name for name, kind, _ in found if kind == "KEYWORD_ONLY"})


def flags():
    """For each command, its flags, with whether each takes a value and whether it repeats."""
    return {
        name: {
            flag: [not option.is_flag, option.multiple]
            for option in command.params
            for flag in option.opts
            if flag.startswith("-")
        }
        for name, command in typer.main.get_command(app).commands.items()
    }


def dives(folder, policy):
    """The solutions of a policy's dives on three instances."""
    problem, size = POLICIES[policy]
    problem = folder / problem if problem.endswith(".py") else problem
    options = {"search": "greedy", "pruning": "basic", "guide": folder / "policies" / policy}
    settings = {"width": 400} if problem == "tsptw" else None
    found = (hcp.generate(problem, size, seed, settings=settings) for seed in (1, 2, 3))
    return [hcp.solve(problem, instance, **options).solution for instance in found]
