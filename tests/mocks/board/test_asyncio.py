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


IN_TWO_LOOPS = """
for _ in range(2):
    asyncio.run(main())
    asyncio.new_event_loop()
"""


@pytest.mark.parametrize("kind", ["Event", "ThreadSafeFlag"])
def test_an_event_made_before_any_loop_serves_every_loop(board, capsys, kind):
    program = f"""
import asyncio, time
event = asyncio.{kind}()
async def set_later():
    await asyncio.sleep(1)
    event.set()
async def main():
    asyncio.create_task(set_later())
    await event.wait()
    event.clear()
    print(time.ticks_ms())
"""
    board(program + IN_TWO_LOOPS, "ISL97671")
    assert capsys.readouterr().out.split() == ["1000", "2000"]


def test_a_lock_is_taken_in_turn_in_every_loop_and_passes_over_a_cancelled_task(board, capsys):
    program = """
import asyncio
lock = asyncio.Lock()
async def use(name):
    for _ in range(2):
        async with lock:
            print(name)
            await asyncio.sleep(0.1)
async def main():
    a, b, c = (asyncio.create_task(use(name)) for name in "abc")
    await asyncio.sleep(0.05)
    b.cancel()
    await asyncio.gather(a, c)
    print(lock.locked())
"""
    board(program + IN_TWO_LOOPS, "ISL97671")
    assert capsys.readouterr().out.split() == ["a", "c", "a", "c", "False"] * 2


def test_a_lock_that_is_not_held_cannot_be_released(board):
    with pytest.raises(RuntimeError, match="not held"):
        board("import asyncio\nasyncio.Lock().release()", "ISL97671")


@pytest.mark.parametrize("top", ["asyncio", "uasyncio"])
def test_the_packages_own_modules_import(board, top):
    program = f"""
    import {top}.core
    from {top}.event import Event
    from {top}.funcs import gather
    {top}.core.run(gather({top}.core.sleep_ms(500)))
    assert Event is {top}.Event
    """
    assert board(program, "ISL97671").ended_at >= 0.5
