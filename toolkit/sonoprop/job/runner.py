"""Runs the steps of a valid job, and then writes its outputs."""

from dataclasses import replace

from sonoprop.context import Context
from sonoprop.errors import SonopropError
from sonoprop.job import outputs
from sonoprop.job.spec import Job
from sonoprop.report import Report, Step


def execute(job: Job) -> Report:
    """Run a job. If a step fails nothing is written, so an earlier report stays whole."""
    registry = job.scope.registry
    steps: dict[str, Step] = {}
    for name, task in job.spec.steps.items():
        context = Context(job.scope, job.spec.compounds, steps)
        try:
            steps[name] = context.run(task)
        except SonopropError as error:
            raise SonopropError(job.document.describe(("steps", name), error)) from error
    report = Report(job.spec.title, steps, [*registry.failures, *registry.conflicts])
    written = outputs.write(report, job.spec.outputs, job.targets, job.scope.inputs)
    return replace(report, outputs=written)
