"""An outside program that reads an instance file and prints solutions."""

import re
import shlex
import shutil
import signal
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from hcp.baselines.running.job import Answer, Crash, Job, Keys
from hcp.baselines.running.lateness import late_note, proof_is_late, solution_is_late
from hcp.baselines.running.printed import Claims, Line, Transcript
from hcp.baselines.running.process import Ending, run_program
from hcp.errors import Violation
from hcp.storage.scratch import scratch_folder

VERSION = "outside"
_PROOFS = ("optimal", "infeasible")
_PLACEHOLDER = re.compile(r"\{(file|time_limit|node_limit|memory_limit|seed)\}")


def _words(command: object) -> object:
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
    printed, limit = Transcript(job.parameters.first_row), job.options.time_limit
    with scratch_folder() as scratch:
        file = scratch / f"instance{job.model.suffix}"
        file.write_text(job.model.write(job.instance), encoding="utf-8")
        ending = run_program(_arguments(job, file), job.folder, limit, printed.add)
    if ending.code and not ending.timed_out:
        raise Crash(f"{job.parameters.command[0]} {_failure(ending)}", ending.usage)
    printed.cut_off(ending.unfinished)
    lines, late = _in_time(printed.lines, limit)
    answer = _best(job, lines)
    notes = (*printed.notes(), *late)
    if not printed.lines:
        said = f"; its last line on standard error was: {ending.complaint}" * bool(ending.complaint)
        notes += (f"the program printed no solution{said}",)
    if answer.proved and printed.lost_answer:
        answer = replace(answer, proved=False, bound=None)
        notes += ("the proof does not count, as it may be about a line that could not be read",)
    # Writing the file and checking what was printed are our work, not the program's.
    lingered = answer.proved and (ending.timed_out or proof_is_late(ending.seconds, limit))
    job.restart_clock(lines[-1].seconds if lingered else ending.seconds)
    return replace(
        answer,
        stop_reason="time_limit" if ending.timed_out and not answer.proved else "finished",
        notes=notes,
        usage=ending.usage,
        unread_lines=printed.unread,
    )


def _in_time(lines: list[Line], limit: float | None) -> tuple[list[Line], list[str]]:
    """What counts of these lines, and a note on the first proof and solution that do not."""
    kept: list[Line] = []
    late: dict[str, float] = {}
    for seconds, claims in lines:
        if not proof_is_late(seconds, limit):
            kept.append(Line(seconds, claims))
            continue
        if kept and kept[-1].claims.status in _PROOFS:
            break  # it had finished in time
        if claims.status in _PROOFS:
            late.setdefault(f"the proof ({claims.status})", seconds)
            claims = claims.model_copy(update={"status": None, "bound": None})
        if not solution_is_late(seconds, limit):
            kept.append(Line(seconds, claims))
        elif claims.solution is not None:
            late.setdefault("a solution", seconds)
    return kept, [late_note(*event) for event in late.items()]


def _arguments(job: Job, file: Path) -> list[str]:
    values = job.options.model_dump() | {"file": file}
    words = job.parameters.command
    if not any("{file}" in word for word in words):
        words = [*words, "{file}"]
    return [_PLACEHOLDER.sub(lambda key: _text(values[key[1]]), word) for word in words]


def _text(value: object) -> str:
    if value is None:
        return "inf"
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _failure(ending: Ending) -> str:
    how = f"exited with code {ending.code}"
    if ending.code < 0:
        how = f"died of signal {-ending.code} ({signal.strsignal(-ending.code)})"
    return f"{how}: {ending.complaint}" if ending.complaint else how


def _best(job: Job, printed: list[Line]) -> Answer:
    """The best solution, with the last line's claims. A wrong solution anywhere spoils the run."""
    if not printed:
        return Answer()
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
    last = printed[-1].claims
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
