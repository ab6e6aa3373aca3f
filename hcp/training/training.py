"""`hcp.train`: from a problem to a policy file."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING

from hcp.cluster import connect, usable_cores
from hcp.cluster.interruption import noting_interrupts, sigterm_as_ctrl_c
from hcp.errors import InputError
from hcp.files.messages import naming
from hcp.policy.architecture import Architecture
from hcp.policy.file import DAMAGED, FILE_NAME, unpack
from hcp.problems import Problem, load_model
from hcp.storage.location import Location, PathOrUri
from hcp.training.display import Display, describe, describe_comparison
from hcp.training.folder import CHECKPOINT, check_same, claimed, run_files, staged, write_files
from hcp.training.judging.trained import TrainedPath, TrainedUri, trained
from hcp.training.settings import IMPLIED, resolve_settings
from hcp.training.task import Instances, Task, make_task
from hcp.training.validation import Validation

if TYPE_CHECKING:
    from hcp.training.trainer import Trainer

DEFAULT_WORKERS = 2
MOST_WORKERS = 1024


@sigterm_as_ctrl_c()
def train(
    problem: Problem,
    algorithm: str,
    out: PathOrUri,
    *,
    instances: Instances | None = None,
    settings: Mapping[str, object] | None = None,
    workers: int | None = None,
    address: str | None = None,
    quiet: bool = False,
    **parameters: object,
) -> TrainedPath | TrainedUri:
    """Train a policy with `"dqn"` or `"ppo"`, and return its file, which is a `guide`.

    `parameters` are those of docs/guides/training.md, such as `size`, `minutes` and `seed`.
    `instances` is a folder or a list to train on in place of the generator, and `settings` are the
    problem's own. The same call resumes a run that was interrupted. `out` is a folder or a URI;
    a file that is not on this machine is returned as its URI. The result's `comparison` says how
    the policy did against no policy on the validation instances.
    """
    if workers is not None and not (isinstance(workers, int) and 0 <= workers <= MOST_WORKERS):
        raise InputError(f"workers: expected 0 to {MOST_WORKERS}, not {workers!r}")
    model, folder = load_model(problem), Location(out)
    if _began_without_views(folder):
        parameters = {"view": False} | parameters
    chosen = resolve_settings(model, {"algorithm": algorithm, **parameters}, settings)
    task, held_out = make_task(model, chosen, instances)
    with claimed(folder), Display(quiet) as display:
        task, checkpoint, progress = _earlier_run(folder, task)
        if progress >= 1:
            display.say("This run has spent its budget already; a larger one continues it.")
            return trained((folder / FILE_NAME).path_or_uri())
        display.announce_references(len(held_out))
        task.try_out()
        validation = Validation(model, held_out, chosen.reference_nodes, chosen.view)
        with connect(address, cpus=max(workers or 0, usable_cores())):
            from hcp.policy.scoring import one_thread
            from hcp.training.trainer import Trainer

            workers = _count_workers(workers, display)
            with one_thread(), closing(Trainer(task, validation, workers)) as trainer:
                if checkpoint:
                    trainer.restore(checkpoint)
                    display.say(f"Resuming after {trainer.tally.steps:,} steps")
                _supervise(trainer, folder, display)
    return trained((folder / FILE_NAME).path_or_uri())


def _began_without_views(folder: Location) -> bool:
    """Such a run goes on with the features and the defaults that it had."""
    path = folder / CHECKPOINT
    if not path.is_file():
        return False
    with naming(str(path)):
        return "view" not in unpack(path.read())[1].get("identity", {})


def _earlier_run(folder: Location, task: Task) -> tuple[Task, bytes | None, float]:
    """The task with its stored view, the checkpoint, and the share of the budget that is spent."""
    path, has_policy = folder / CHECKPOINT, (folder / FILE_NAME).exists()
    if not path.exists():
        if has_policy:
            raise InputError(f"{folder}: this holds a policy already; give another --out")
        return task, None, 0.0
    content = path.read()
    with naming(str(path)):
        header = unpack(content)[1]
        if not {"identity", "tally"} <= header.keys():
            raise InputError(DAMAGED)
    check_same(folder, IMPLIED | header["identity"], task.identity())
    if task.settings.view:
        task = replace(task, architecture=Architecture(**header["architecture"]))
    progress = task.settings.progress(header["tally"]["seconds"], header["tally"]["steps"])
    return task, content, progress if has_policy else 0.0


def _count_workers(asked: int | None, display: Display) -> int:
    from hcp.cluster.growth import cores_in_all

    workers = cores_in_all(DEFAULT_WORKERS if asked is None else asked, display.say)
    if asked and workers < asked:
        display.warn(f"the cluster does not grow to {asked} cores, so {workers} workers sample")
    return workers


def _supervise(trainer: "Trainer", folder: Location, display: Display) -> None:
    """Run the trainer; show, log and save what it does."""
    from torch.utils.tensorboard import SummaryWriter

    def save() -> None:
        write_files(folder, run_files(trainer.best_policy(), tally.curve, trainer.checkpoint()))

    tally = trainer.tally
    with (
        staged(folder / "tensorboard") as logs,
        SummaryWriter(logs) as log,
        noting_interrupts() as interrupted,
    ):
        for validated in trainer.run(interrupted.is_set):
            latest = tally.curve[-1]
            display.show(trainer.progress, f"{tally.steps:,} steps, {describe(latest)}")
            for name, value in trainer.metrics.items():
                log.add_scalar(f"training/{name}", value, tally.steps)
            if validated:
                save()
                shown = {"gap": latest["validation_gap"], "feasible": latest["validation_feasible"]}
                for name, share in shown.items():
                    if share is not None:
                        log.add_scalar(f"validation/{name}", share, tally.steps)
                log.flush()
                mark = " (best)" if latest["best"] else ""
                display.say(
                    f"{tally.seconds:5.0f} s {tally.steps:>12,} steps  {describe(latest)}{mark}"
                )
        for warning in trainer.warnings():
            display.warn(warning)
        if interrupted.is_set():
            display.say("Interrupted. The best policy is saved, and the same command resumes.")
            raise KeyboardInterrupt
    comparison = trainer.conclude()
    save()
    display.say(describe_comparison(comparison))
