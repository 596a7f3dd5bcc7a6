import shlex
from types import SimpleNamespace

import pytest

from isl976xx_cli.main import SHARED, main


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
