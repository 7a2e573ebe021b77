"""The command line. Each command imports what it needs, so that `--help` stays instant."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option, echo

from sonoprop.errors import JobError, SonopropError

if TYPE_CHECKING:
    from sonoprop.job.spec import Job
    from sonoprop.registry import Registry

DONE, FAILED, INVALID = 0, 1, 2

app = typer.Typer(
    help="Speed of sound, compressibility and related properties of liquids.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Jobs = Annotated[list[Path], Argument(metavar="JOB...", help="Job files.")]
OutputDir = Annotated[
    Path | None, Option(metavar="DIR", help="Where outputs go. Default: beside the job.")
]
PluginFiles = Annotated[
    list[Path] | None, Option("--plugin", metavar="FILE.py", help="Load the plugins in a file.")
]
Traceback = Annotated[bool, Option("--traceback", help="Show Python's traceback on an error.")]


class _Outcome:
    """The worst exit status so far."""

    def __init__(self, traceback: bool = False) -> None:
        self.status = DONE
        self.traceback = traceback

    def fail(self, message: object, status: int = FAILED) -> None:
        echo(message, err=True)
        self.status = max(self.status, status)

    @contextmanager
    def attempt(self, place: object = "sonoprop") -> Iterator[None]:
        """Report an error, and go on after the block."""
        try:
            yield
        except Exception as error:
            if self.traceback:
                sys.excepthook(type(error), error, error.__traceback__)
            if isinstance(error, SonopropError):
                self.fail(error, INVALID if isinstance(error, JobError) else FAILED)
            else:
                hint = "This is a fault in sonoprop or in a plugin; --traceback shows where."
                self.fail(f"{place}: {type(error).__name__}: {error}. {hint}")


@contextmanager
def _command(traceback: bool = False) -> Iterator[_Outcome]:
    outcome = _Outcome(traceback)
    with outcome.attempt():
        yield outcome
    raise typer.Exit(outcome.status)


def _registry(files: list[Path] | None) -> "Registry":
    from sonoprop.registry import Registry

    return Registry.installed().with_files(files or [])


def _valid_jobs(
    paths: list[Path], registry: "Registry", output_dir: Path | None, outcome: _Outcome
) -> list["Job"]:
    from sonoprop.job.spec import prepare

    jobs: list[Job] = []
    for path in paths:
        with outcome.attempt(path):
            job = prepare(path, registry, output_dir)
            for other in jobs:
                taken = {target.resolve() for target in other.targets}
                if both := [target for target in job.targets if target.resolve() in taken]:
                    raise JobError(f"{path}: {both[0]} is also an output of {other.document.name}.")
            jobs.append(job)
    return jobs


@app.command()
def run(
    jobs: Jobs,
    output_dir: OutputDir = None,
    strict: Annotated[bool, Option("--strict", help="Exit with 1 on any warning.")] = False,
    plugin: PluginFiles = None,
    traceback: Traceback = False,
) -> None:
    """Run jobs and write their outputs."""
    from sonoprop.job.runner import execute

    with _command(traceback) as outcome:
        for job in _valid_jobs(jobs, _registry(plugin), output_dir, outcome):
            with outcome.attempt(job.document.name):
                report = execute(job)
                for warning in report.warnings:
                    outcome.fail(f"warning: {warning}", FAILED if strict else DONE)
                for path in report.outputs:
                    echo(f"wrote {path}")
                if not report.outputs:
                    echo(f"{job.document.name}: done; the job has no `outputs:` to write.")


@app.command()
def check(
    jobs: Jobs,
    output_dir: OutputDir = None,
    plugin: PluginFiles = None,
    traceback: Traceback = False,
) -> None:
    """Validate jobs, and compute nothing."""
    with _command(traceback) as outcome:
        registry = _registry(plugin)
        for problem in [*registry.failures, *registry.conflicts]:
            outcome.fail(f"warning: {problem}", DONE)
        for path in jobs:
            for job in _valid_jobs([path], registry, output_dir, outcome):
                echo(f"{job.document.name}: valid")


@app.command("eval")
def evaluate(
    fluid: Annotated[str, Argument(help="A compound's name or CAS number.")],
    temperature: Annotated[list[str], Option("-T", help="Such as '25 degC'. May be repeated.")],
    pressure: Annotated[
        list[str] | None, Option("-p", help="Such as '10 MPa', or 'saturation'. Default: 1 atm.")
    ] = None,
    model: Annotated[str, Option(metavar="NAME", help="The property model.")] = "dippr",
    phase: Annotated[str, Option(metavar="NAME", help="stable, liquid or vapor.")] = "stable",
    plugin: PluginFiles = None,
    traceback: Traceback = False,
) -> None:
    """Print the properties of a fluid."""
    from sonoprop.job.runner import execute
    from sonoprop.job.spec import prepare
    from sonoprop.terminal import states_side_by_side

    with _command(traceback) as outcome:
        pressures = pressure or ["1 atm"]
        states = {"T": temperature, "p": pressures[0] if len(pressures) == 1 else pressures}
        step = {"task": "evaluate", "fluid": fluid, "model": model, "phase": phase}
        job = {"version": 1, "steps": {"eval": step | {"states": states}}}
        try:
            result = execute(prepare(job, _registry(plugin)))["eval"]
        except SonopropError as error:  # the user wrote no job, so do not speak of its keys
            message = str(error).replace("job: steps.eval", "").replace(".states", "")
            lines = (line.lstrip(".: ") for line in message.split("\n"))
            raise (
                JobError(*lines) if isinstance(error, JobError) else SonopropError(*lines)
            ) from error
        echo(states_side_by_side(result["points"]))
        for note in result.notes:
            echo(f"note: {note}")
        for warning in result.warnings:
            outcome.fail(f"warning: {warning}", DONE)
        if not {"ok", "extrapolated"} & set(result["points"]["status"]):
            outcome.status = FAILED


@app.command()
def inspect(
    file: Annotated[Path, Argument(help="A data file.")],
    plugin: PluginFiles = None,
    traceback: Traceback = False,
) -> None:
    """Show what is understood of a data file."""
    from sonoprop.data.files import read_tables
    from sonoprop.data.inspection import describe
    from sonoprop.options import Scope

    with _command(traceback):
        echo(describe(read_tables(file, Scope(_registry(plugin), Path.cwd()))))


@app.command()
def plugins(plugin: PluginFiles = None) -> None:
    """List the plugins that are installed."""
    from sonoprop.terminal import plugin_list

    with _command() as outcome:
        registry = _registry(plugin)
        echo(plugin_list(registry))
        for failure in registry.failures:
            outcome.fail(f"warning: {failure}", DONE)
        for conflict in registry.conflicts:
            outcome.fail(conflict)


@app.command()
def schema(plugin: PluginFiles = None) -> None:
    """Print the JSON Schema of a job, with every installed plugin's options."""
    import json

    from sonoprop.job.schema import job_schema

    with _command():
        echo(json.dumps(job_schema(_registry(plugin)), indent=2))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console in a legacy code page has no Greek
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="sonoprop")
