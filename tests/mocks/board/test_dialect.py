"""Source that MicroPython accepts and CPython does not. Each result is MicroPython's."""

import traceback

import pytest

TASK = "import asyncio\n{}def f():\n {} asyncio.sleep(0)\n print(1)\nasyncio.run(f())"


@pytest.mark.parametrize(
    ("source", "printed"),
    [
        ("if 1:\n\tprint('''a\n\tb''')  # it's\n        print(2)", "a\n\tb\n2"),
        ("if 1:\n \f print(1)\n   print(2,\v3)", "1\n2 3"),
        ("print(1__0, 1_, 1_.5, 0b1_)", "10 1 1.5 1"),
        ("print(b'é\\n')", r"b'\xc3\xa9\n'"),
        ("t° = 3; print(t°)  # \0", "3"),
        ('d = {"a": 1}; print(f"{d["a"]:2}{{", f"{"\\n".join("ab")}")', " 1{ a\nb"),
        ("class A:\n def f(self, a: Foo) -> A: pass\ny: Baz = 1\nprint(y)", "1"),
        ("def f():\n global x\n x: int = 1\nf(); print(x)", "1"),
        ("print('\\d', 1 is 1)", "\\d True"),
        (TASK.format("", "await"), "1"),
        (TASK.format("async ", "yield from"), "1"),
    ],
)
def test_it_runs(board, capsys, tmp_path, source, printed):
    (tmp_path / "main.py").write_text(source, encoding="utf-8")
    board(tmp_path / "main.py", "ISL97693")
    assert capsys.readouterr() == (printed + "\n", "")


def test_errors_keep_their_lines(board):
    with pytest.raises(ZeroDivisionError) as caught:
        board("if 1:\n\tb'''é\n'''\n        1 / 0", "ISL97693")
    assert traceback.extract_tb(caught.tb)[-1].lineno == 4
    with pytest.raises(SyntaxError) as wrong:
        board("if 1:\n\tpass\n        1 +", "ISL97693")
    assert wrong.value.lineno == 3
