import shutil
from pathlib import Path
from textwrap import dedent

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

import sonoprop
from sonoprop.cli import app

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=30,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of papers' data beside the checkout, which is not distributed."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("needs the reference data in ../shared")
    return folder


@pytest.fixture
def cli():
    """Calls the command line in this process; the result has exit_code, stdout and stderr."""
    return lambda *words: CliRunner().invoke(app, [str(word) for word in words])


@pytest.fixture
def write(tmp_path):
    """Writes a text, without its indentation, to a file of the test's own."""

    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    return write


@pytest.fixture
def step():
    """Runs one step, given by its keys, and returns its tables."""

    def step(task, compounds=None, **keys):
        job = {"version": 1, "compounds": compounds or {}, "steps": {"it": {"task": task, **keys}}}
        return sonoprop.run(job)["it"]

    return step


@pytest.fixture
def quickstart(tmp_path):
    """A copy of the quickstart job, with its data beside it."""
    configs = Path(__file__).resolve().parents[1] / "configs"
    shutil.copy(configs / "isooctane-toluene.csv", tmp_path)
    return Path(shutil.copy(configs / "quickstart.yaml", tmp_path))
