"""Runs the steps of a valid job, and then writes its outputs."""

from dataclasses import replace

from sonoprop.compounds.roster import Roster
from sonoprop.context import Context
from sonoprop.errors import SonopropError
from sonoprop.job import outputs
from sonoprop.job.spec import Job
from sonoprop.report import Report, Step


def execute(job: Job) -> Report:
    """Run a job. If a step fails nothing is written, so an earlier report stays whole."""
    registry = job.scope.registry
    steps: dict[str, Step] = {}
    unused = set(job.spec.compounds)
    for name, task in job.spec.steps.items():
        roster = Roster(job.scope, job.spec.compounds)
        try:
            steps[name] = Context(job.scope, roster, steps)._run(task)
        except SonopropError as error:
            raise SonopropError(job.document.describe(("steps", name), error)) from error
        unused &= set(roster.unused)
    warnings = [*registry.failures, *registry.conflicts]
    for name in sorted(unused):
        warnings.append(job.document.describe(("compounds", name), "no step uses this compound."))
    report = Report(job.spec.title, steps, warnings)
    written = outputs.write(report, job.spec.outputs, job.targets, job.scope.inputs)
    return replace(report, outputs=written)
