"""Any outside program that reads an instance file and prints solutions."""

import re
import shlex
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from hcp.baselines.job import Answer, Job, Keys
from hcp.baselines.printed import Claims, parse_line
from hcp.baselines.process import Ending, run_program
from hcp.errors import Violation

VERSION = "outside"
_PLACEHOLDER = re.compile(r"\{(file|time_limit|node_limit|memory_limit|seed)\}")


def _words(command: Any) -> Any:
    return shlex.split(command) if isinstance(command, str) else command


class Parameters(Keys):
    command: Annotated[list[str], BeforeValidator(_words), Field(min_length=1)]
    first_row: int = Field(0, ge=0, le=1)  # 1 for a program that counts rows from 1
    version: str = ""  # a stored run stands until its keys change, so change this with the program

    @field_validator("command")
    @classmethod
    def _can_run(cls, command: list[str], info: ValidationInfo) -> list[str]:
        program, folder = command[0], (info.context or {})["folder"]
        if not shutil.which(folder.absolute() / program if "/" in program else program):
            raise ValueError("expected an executable, on the PATH or relative to the suite")
        return command


def solve(job: Job) -> Answer:
    printed: list[tuple[float, Claims]] = []

    def on_line(line: str) -> None:
        if claims := parse_line(line, job.parameters.first_row):
            printed.append((job.seconds, claims))

    with tempfile.TemporaryDirectory(prefix="hcp-") as scratch:
        file = Path(scratch) / f"instance{job.model.suffix}"
        file.write_text(job.model.write(job.instance), encoding="utf-8")
        job.restart_clock()  # writing the file is our work, not the program's
        ending = run_program(_arguments(job, file), job.folder, job.seconds_left, on_line)
    if ending.code and not ending.timed_out:
        raise RuntimeError(f"{job.parameters.command[0]} {_failure(ending)}")
    finished = job.seconds
    answer = _best(job, printed)
    job.restart_clock(finished)  # nor is checking what it printed
    stopped = ending.timed_out and not answer.proved
    return replace(answer, stop_reason="time_limit" if stopped else "finished")


def _arguments(job: Job, file: Path) -> list[str]:
    values = job.options.model_dump() | {"file": file}
    words = job.parameters.command
    if not any("{file}" in word for word in words):
        words = [*words, "{file}"]
    return [_PLACEHOLDER.sub(lambda key: _text(values[key[1]]), word) for word in words]


def _text(value: Any) -> str:
    if value is None:
        return "inf"
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _failure(ending: Ending) -> str:
    how = f"exited with code {ending.code}" if ending.code > 0 else f"died of signal {-ending.code}"
    return f"{how}: {ending.complaint}" if ending.complaint else how


def _best(job: Job, printed: list[tuple[float, Claims]]) -> Answer:
    """The best solution, with the last line's claims. A wrong solution anywhere spoils the run."""
    if not printed:
        return Answer(notes=("the program printed no solution",))
    best, objective = Claims(), None
    for seconds, claims in printed:
        if claims.solution is None:
            continue
        try:
            objective = job.model.check(job.instance, claims.solution, job.settings)
        except Violation:
            return Answer(solution=claims.solution)
        if job.record(objective, seconds) or objective == job.trace[-1][1]:
            best = claims
    last = printed[-1][1]
    if best.solution is None:
        proved = last.status == "infeasible"
    else:
        proved = last.status == "optimal" and objective == job.trace[-1][1]
    return Answer(
        solution=best.solution,
        objective=best.objective,
        bound=last.bound,
        proved=proved,
        nodes=last.nodes,
    )
