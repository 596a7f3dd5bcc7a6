import json

import pytest


@pytest.fixture
def design(cli):
    return lambda line: json.loads(cli(f"{line} --json").out)
