import argparse
import os
import shlex
import shutil
import sys
import textwrap
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from isl976xx_cli.main import SHARED, main
from isl976xx_mocks.board.running import runner

pytest.register_assert_rewrite("helpers")

from helpers.rigs import BOTH_READINGS, RIGS  # noqa: E402

pytest_plugins = ["pytester"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def bench(isl976xx_bench):
    yield isl976xx_bench
    assert not isl976xx_bench.i2c._locked


def pytest_generate_tests(metafunc):
    marked = metafunc.definition.get_closest_marker("both_readings")
    if marked and "isl976xx_readings" in metafunc.fixturenames:
        metafunc.parametrize("isl976xx_readings", BOTH_READINGS.values(), ids=BOTH_READINGS)


@pytest.fixture(params=BOTH_READINGS)
def either_reading(request):
    return BOTH_READINGS[request.param]


@pytest.fixture(params=RIGS)
def rig(request, bench):
    return RIGS[request.param](bench)


@pytest.fixture(scope="session")
def need():
    """Skips for want of something on a user's machine, but fails in CI."""

    def check(found, what):
        if not found:
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"needs {what}")
        return found

    return check


@pytest.fixture(scope="session")
def tool(need):
    def find(name):
        beside_python = os.path.dirname(sys.executable)
        path = os.pathsep.join([beside_python, os.environ["PATH"], "/usr/sbin"])
        return need(shutil.which(name, path=path), name)

    return find


@pytest.fixture
def board(tmp_path):
    """Runs a board program, given as a path or as text, with the runner's command line."""

    def run(program, chip, *arguments):
        if isinstance(program, str):
            (tmp_path / "code.py").write_text(textwrap.dedent(program))
            program = tmp_path / "code.py"
        parser = argparse.ArgumentParser()
        runner.add_arguments(parser)
        result = runner.run(
            parser.parse_args([str(program), *arguments], argparse.Namespace(chip=chip))
        )
        if result.error:
            raise result.error
        result.chip = result.bench.chips[0]
        return result

    return run


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs the command in this process. A failure must be one line, and print nothing else."""
    for name in SHARED:
        monkeypatch.delenv(f"ISL976XX_{name.upper()}", raising=False)

    def run(line, status=0):
        returned = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert returned == status, err
        if status in (1, 2):
            assert len(err.splitlines()) == 1
        return SimpleNamespace(out=out, err=err)

    return run
