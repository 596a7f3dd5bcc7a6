"""Random numbers that are the same in every run."""

import os
import random

DRAWS = """
import os, random, uos, urandom
from random import choice
print(random.random(), urandom.getrandbits(30), choice(range(999)), os.urandom(4), uos.urandom(4))
random.seed()
print(random.random())
"""


def test_only_the_seed_changes_the_numbers(board, capsys):
    def printed(*arguments):
        board(DRAWS, "ISL97693", *arguments)
        return capsys.readouterr().out

    before = random.getstate(), random.random, os.urandom
    assert printed() == printed("--seed=0") != printed("--seed=1")
    assert (random.getstate(), random.random, os.urandom) == before


def test_a_test_keeps_its_own_numbers(isl976xx_board, tmp_path):
    (tmp_path / "code.py").write_text(DRAWS)
    random.seed(5)
    isl976xx_board.add("ISL97693")
    isl976xx_board.run(tmp_path, 1)
    assert random.random() == random.Random(5).random()
