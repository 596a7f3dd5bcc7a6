"""A board's ``asyncio``."""

import pytest

START = "import asyncio, sys, time\nasync def bad():\n await asyncio.sleep(1)\n 1 / 0\n"


def main(*lines):
    return START + "async def main():\n " + "\n ".join(lines) + "\nasyncio.run(main())"


@pytest.mark.parametrize(
    "start",
    [
        "asyncio.create_task(bad())",
        "asyncio.get_event_loop().create_task(bad())",
        "asyncio.gather(bad(), asyncio.sleep(9))",
    ],
)
@pytest.mark.parametrize("wait", [2, 99])
def test_an_error_in_a_task_that_is_still_held_fails_the_run(board, start, wait):
    program = main("global held", f"held = {start}", f"await asyncio.sleep({wait})")
    with pytest.raises(ZeroDivisionError):
        board(program, "ISL97671", "--seconds=5")


def test_an_error_that_the_program_collects_later_is_its_own_affair(board, capsys):
    lines = ("held = asyncio.create_task(bad())", "await asyncio.sleep(3)", "try: await held")
    board(main(*lines, "except ZeroDivisionError: print(time.ticks_ms())"), "ISL97671")
    assert capsys.readouterr().out == "3000\n"


def test_the_programs_own_handler_hears_of_it_at_once(board, capsys):
    handler = "lambda loop, context: print(repr(context['exception']), time.ticks_ms())"
    lines = ("held = asyncio.create_task(bad())", "await asyncio.sleep(3)")
    board(main(f"asyncio.get_event_loop().set_exception_handler({handler})", *lines), "ISL97671")
    assert capsys.readouterr().out == "ZeroDivisionError('division by zero') 1000\n"


def test_a_new_loop_is_on_virtual_time_and_has_none_of_the_old_tasks(board, capsys):
    program = """
asyncio.create_task(bad())
loop = asyncio.new_event_loop()
asyncio.set_event_loop(loop)
async def tell():
    await asyncio.sleep(1000)
    print(time.ticks_ms(), asyncio.get_event_loop() is loop)
asyncio.create_task(tell())
loop.run_forever()
"""
    run = board(START + program, "ISL97671", "--seconds=2000")
    assert (capsys.readouterr().out, run.timed_out, run.notes) == ("1000000 True\n", True, [])
