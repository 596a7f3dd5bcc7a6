"""No path leads out of the drive, and no file that a user had is changed."""

import os
import shutil
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

import pytest

FILES = {"requirements.txt": "pins", "config.py": "LEVEL = 1", "logs/old/a.txt": "abc"}
IMPORTS = "import glob, io, logging, os, shutil, sys\nfrom pathlib import Path\n"


def contents(folder):
    return {path: not path.is_file() or path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture
def top(tmp_path, monkeypatch):
    """A drive that is the working folder, and a folder beside it into which its links lead."""
    for name, text in {**FILES, "../outside/mine.txt": "mine"}.items():
        (tmp_path / "drive" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "drive" / name).write_text(text)
    (tmp_path / "drive/shared").symlink_to(tmp_path / "outside")
    (tmp_path / "drive/link.txt").symlink_to(tmp_path / "outside/mine.txt")
    (tmp_path / "drive/dangling").symlink_to(tmp_path / "outside/new.txt")
    monkeypatch.chdir(tmp_path / "drive")
    return tmp_path


@pytest.fixture
def run(board, top):
    def start(program, *options):
        (top / "drive/code.py").write_text(IMPORTS + textwrap.dedent(program))
        before = contents(top)
        result = board(top / "drive", "ISL97671", *options)
        after = contents(top)
        result.changed = {
            path.relative_to(top).as_posix()
            for path in {*before, *after}
            if before.get(path) != after.get(path)
        }
        return result

    return start


@pytest.mark.parametrize(
    "change",
    [
        "with open(name, 'w') as file: file.write('pins!')",
        "with open(name.encode(), 'ab') as file: file.write(b'!')",
        "with io.open('/../' + name, 'r+') as file: file.write('pins!')",
        "Path(name).resolve().write_text('pins!')",
        "os.write(os.open(name, os.O_WRONLY | os.O_APPEND), b'!')",
        "Path('t').write_text('pins!'); os.rename('t', name)",
        "Path('t').write_text('pins!'); shutil.copy2('t', name); os.unlink('t')",
        "os.remove(name); Path(name).write_text('pins!')",
        "os.chdir('logs/old'); Path('../../..', name).write_text('pins!'); os.chdir('/')",
        "Path(__file__).with_name(name).write_text('pins!')",
        "with io.FileIO(name, 'w') as file: file.write(b'pins!')",
        "with io.TextIOWrapper(io.BufferedWriter(io.FileIO(name, mode='a'))) as f: f.write('!')",
        "log = logging.FileHandler(name); log.stream.write('!'); log.close()",
    ],
)
def test_a_change_is_seen_and_held_back_unless_it_is_kept(run, change):
    program = f"name = 'requirements.txt'\n{change}\nassert Path(name).read_text() == 'pins!'"
    held = run(program)
    [note] = held.notes
    assert (held.changed, "requirements.txt" in note, "--keep-changes" in note) == (set(), 1, 1)
    kept = run(program, "--keep-changes")
    assert (kept.changed, kept.notes) == ({"drive/requirements.txt"}, [])


# From the working folder, so that a fault in the runner could not clear this computer's "/".
CLEAR = """
def clear(folder):
    for name, kind, *_ in os.ilistdir(folder):
        path = folder + '/' + name
        (clear(path), os.rmdir(path)) if kind == 0x4000 else os.remove(path)
clear('.')
"""
RMTREE = "for p in Path().iterdir(): shutil.rmtree(p) if p.is_dir() else p.unlink()\n"


@pytest.mark.parametrize("clear", [CLEAR, RMTREE])
def test_a_program_may_clear_its_flash(run, top, clear):
    program = clear + "assert os.listdir('/') == glob.glob('*') == list(Path().rglob('*')) == []"
    held = run(program)
    assert held.changed == set()
    assert "deleted code.py, config.py, link.txt, logs, requirements.txt, shared." in held.notes[0]
    run(program, "--keep-changes")
    assert (os.listdir(top / "drive"), os.listdir(top / "outside")) == (["dangling"], ["mine.txt"])


@pytest.mark.parametrize("options", [[], ["--keep-changes"]])
@pytest.mark.parametrize("name", ["link.txt", "dangling", "shared/mine.txt", "shared/new.txt"])
def test_nothing_is_written_through_a_link_that_leads_out(run, name, options):
    program = f"p = Path({name!r}); p.write_text('x'); assert p.read_text() == 'x'"
    result = run(program, *options)
    assert (result.changed, name in result.notes[0]) == (set(), True)


@pytest.mark.parametrize("use", ["open(p)", "open(p, 'w')", "os.remove(p)", "Path(p).stat()"])
@pytest.mark.parametrize("folder", ["{top}/outside", "../outside", "/../outside", "shared/../x"])
def test_no_path_reaches_the_computers_own(run, top, use, folder):
    path = folder.format(top=top) + "/mine.txt"
    with pytest.raises(FileNotFoundError) as caught:
        run(f"p = {path!r}\n{use}")
    assert (caught.value.filename, (top / "outside/mine.txt").read_text()) == (path, "mine")


def test_new_files_appear_and_are_the_programs_to_change(run):
    result = run("""
    os.makedirs('data/today')
    log = open('/data/today/log.txt', 'w')
    log.write('never closed')
    Path('logs/b.txt').write_text('1')
    os.rename('logs/b.txt', '/../b.txt')
    """)
    made = {"drive/data", "drive/data/today", "drive/data/today/log.txt", "drive/b.txt"}
    assert (result.changed, result.notes) == (made, [])
    assert Path("data/today/log.txt").read_text() == "never closed"


def test_a_folder_is_renamed_with_its_files_and_removed_only_when_empty(run):
    result = run("""
    os.rename('logs', 'past')
    assert not os.path.exists('logs/old/a.txt') and Path('past/old/a.txt').read_text() == 'abc'
    os.mkdir('logs')
    assert os.listdir('logs') == []
    try: os.rmdir('past')
    except OSError: pass
    """)
    assert result.changed == {"drive/past", "drive/past/old", "drive/past/old/a.txt"}


def test_a_clean_up_after_the_run_is_held_back_too(run, top):
    late = "sys.late = lambda: (open('config.py', 'w').close(), os.remove('requirements.txt'))"
    run(late)
    vars(sys).pop("late")()
    assert {name: Path(name).read_text() for name in FILES} == FILES


def test_imports_follow_the_programs_changes(run):
    run("""
    Path('config.py').write_text('LEVEL = 2')
    os.mkdir('apps')
    Path('/apps/fresh.py').write_text('import os\\nos.remove("config.py")')
    sys.path.append('/apps')
    import config, fresh
    assert config.LEVEL == 2 and not os.path.exists('config.py')
    """)
    with pytest.raises(Exception, match="config is not simulated, nor on the drive"):
        run("os.remove('config.py')\nimport config")


def test_a_library_gets_the_boards_paths_and_its_own_data(run, top, monkeypatch, capsys):
    (top / "site/fonts").mkdir(parents=True)
    (top / "site/fonts/own.txt").write_text("own")
    (top / "site/fonts/__init__.py").write_text(
        "def load(path=__path__[0] + '/own.txt'):\n with open(path) as file: return file.read()"
    )
    monkeypatch.syspath_prepend(top / "site")
    run("import fonts\nprint(fonts.load('/requirements.txt'), fonts.load())")
    assert capsys.readouterr().out == "pins own\n"


def test_a_module_from_beside_the_drive_is_held_back_as_it_is_imported(run, top, monkeypatch):
    (top / "outside/wipe.py").write_text("import os\nos.remove('config.py')")
    monkeypatch.syspath_prepend(top / "outside")
    assert "deleted config.py" in run("import wipe").notes[0]
    assert Path("config.py").exists()


@pytest.mark.parametrize("again", range(2))
def test_each_test_has_a_fresh_drive(isl976xx_board, top, again):
    program = "assert 'new.txt' not in os.listdir()\nos.remove('config.py')\n"
    program += "log = open('requirements.txt', 'a')\nlog.write(open('seed.txt').read())\n"
    (top / "drive/code.py").write_text(f"{IMPORTS}{program}open('/new.txt', 'w').close()")
    before, board = contents(top), isl976xx_board
    board.add("ISL97671")
    (board.drive / "seed.txt").write_text("!")
    board.run(top / "drive")
    assert (board.drive / "requirements.txt").read_text() == "pins!"
    assert (board.drive / "new.txt").exists()
    assert contents(top) == {**before, top / "drive/new.txt": b""}


def test_what_a_test_schedules_uses_the_computers_files(isl976xx_board, top):
    (top / "drive/code.py").write_text("import time\ntime.sleep(9)")
    isl976xx_board.add("ISL97671")
    isl976xx_board.bench.after(1, (top / "outside/seen.txt").touch)
    isl976xx_board.run(top / "drive", 2)
    assert (top / "outside/seen.txt").exists()


@pytest.mark.parametrize("rest", ["", "import time\nwhile True: time.sleep(1)"])
@pytest.mark.parametrize(
    ("late", "noted"),
    [
        ("atexit.register(lambda: Path('config.py').write_text('x'))", True),
        ("atexit.register(Path('config.py').write_text, 'x')", True),
        ("@atexit.register\ndef save(): io.FileIO('config.py', 'w').close()", True),
        ("class Log:\n def __del__(self): Path('config.py').write_text('x')\nlog = Log()", False),
    ],
)
def test_a_write_as_the_interpreter_exits_is_held_back(top, late, noted, rest):
    Path("code.py").write_text(f"{IMPORTS}import atexit\n{late}\n{rest}")
    line = [sys.executable, "-m", "isl976xx_mocks", ".", "--chip=isl97671", "--seconds=2"]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    assert (Path("config.py").read_text(), "wrote to config.py" in done.stderr) == (
        "LEVEL = 1",
        noted,
    )


@pytest.fixture
def start(isl976xx_board, tmp_path_factory):
    def run(program):
        script = tmp_path_factory.mktemp("firmware") / "code.py"
        script.write_text(IMPORTS + textwrap.dedent(program))
        isl976xx_board.add("ISL97671")
        return isl976xx_board.run(script)

    return run


@pytest.fixture
def project(monkeypatch):
    """A working folder that is not one of pytest's."""
    with tempfile.TemporaryDirectory() as folder, monkeypatch.context() as patch:
        Path(folder, "mine.txt").write_text("mine")
        patch.chdir(folder)
        yield Path(folder)


def test_a_program_reads_the_working_folder_and_leaves_it_alone(isl976xx_board, start, project):
    before = contents(project)
    start(f"""
    assert open('mine.txt').read() == open('{project}/mine.txt').read() == 'mine'
    assert 'mine.txt' in os.listdir()
    Path('mine.txt').write_text('changed')
    Path('{project}/new.txt').write_text('new')
    os.remove('mine.txt')
    """)
    assert (contents(project), (isl976xx_board.drive / "new.txt").read_text()) == (before, "new")


def test_what_it_writes_appears_in_a_temporary_working_folder(isl976xx_board, start, top):
    before = contents(top)
    start("""
    os.makedirs('data/today')
    Path('data/today/a.txt').write_text('old')
    Path('half').write_text('new')
    os.rename('half', 'data/today/a.txt')
    Path('config.py').write_text('changed')
    Path('shared/out.txt').write_text('x')
    os.remove('requirements.txt')
    log = open('/logs/b.txt', 'w')
    log.write('open')
    """)
    for folder in (Path(), isl976xx_board.drive):
        assert (folder / "data/today/a.txt").read_text() + (folder / "logs/b.txt").read_text() == (
            "newopen"
        )
    new = {path.relative_to(top / "drive").as_posix() for path in contents(top).keys() - before}
    assert new == {"data", "data/today", "data/today/a.txt", "logs/b.txt"}
    assert before.items() <= contents(top).items()


def test_a_program_may_use_a_path_under_tmp_path(start, tmp_path, project):
    (tmp_path / "given.txt").write_text("given")
    (tmp_path / "out").symlink_to(project)
    before = contents(project)
    start(f"""
    here = Path('{tmp_path}')
    (here / 'a/b').mkdir(parents=True)
    (here / 'a/b/log.txt').write_text((here / 'given.txt').read_text())
    (here / 'given.txt').write_text('changed')
    assert (here / 'given.txt').read_text() == 'changed'
    for name in ('mine.txt', 'new.txt'):
        (here / 'out' / name).write_text('x')
    """)
    assert (tmp_path / "a/b/log.txt").read_text() == (tmp_path / "given.txt").read_text() == "given"
    assert contents(project) == before


def test_so_it_may_where_tmp_path_is_its_drive(isl976xx_board, tmp_path):
    (tmp_path / "code.py").write_text(f"open('{tmp_path}/a', 'w').write('a'); open('b', 'w')")
    isl976xx_board.add("ISL97671")
    isl976xx_board.run(tmp_path)
    assert sorted(os.listdir(tmp_path)) == ["a", "code.py"]
    assert sorted(os.listdir(isl976xx_board.drive)) == ["a", "b"]


TEMPORARY = """
import tempfile
for make in (tempfile.TemporaryFile, tempfile.NamedTemporaryFile):
    with make() as file:
        file.write(b'abc')
        file.seek(0)
        assert file.read() == b'abc'
with tempfile.TemporaryDirectory() as folder:
    Path(folder, 'a').write_text('a')
assert not os.path.exists(folder)
with open(os.devnull, 'w') as nowhere:
    print('lost', file=nowhere)
assert open(os.devnull).read() == ''
assert isinstance(open(__file__, 'rb', 0), io.FileIO)
"""


def test_a_program_may_use_temporary_files_and_the_null_device(isl976xx_board, start):
    start(TEMPORARY)
    assert os.listdir(isl976xx_board.drive) == []


def test_so_it_may_in_the_runner(run):
    result = run(TEMPORARY)
    assert (result.changed, result.notes) == (set(), [])


INBOX = """
import time
got = []
while True:
    if 'cmd' in os.listdir():
        got.append(Path('cmd').read_text())
        os.remove('cmd')
    time.sleep(0.1)
"""


@pytest.mark.parametrize("existed", [False, True])
def test_a_file_that_the_test_writes_again_is_seen_again(isl976xx_board, start, top, existed):
    if existed:
        Path("cmd").write_text("0")
    main = start(INBOX)
    for text in "1223":
        Path("cmd").write_text(text)
        isl976xx_board.advance(0.2)
    assert (main.got, Path("cmd").exists()) == (list("0" * existed + "1223"), existed)


@pytest.mark.parametrize("bring", [os.rename, os.link, os.symlink])
def test_an_old_file_that_the_test_brings_in_is_kept(isl976xx_board, start, top, project, bring):
    os.chdir(top / "drive")
    start("import time\ntime.sleep(1)\nPath('cmd').write_text('x')\nos.remove('cmd')")
    bring(project / "mine.txt", "cmd")
    isl976xx_board.advance(2)
    assert Path("cmd").read_text() == "mine"


def test_what_it_adds_to_a_later_file_is_in_both_places(isl976xx_board, start, top):
    start("import time\ntime.sleep(1)\nwith open('log', 'a') as log: log.write('b')")
    Path("log").write_text("a")
    isl976xx_board.advance(2)
    assert Path("log").read_text() == (isl976xx_board.drive / "log").read_text() == "ab"


@pytest.mark.parametrize("in_drive", [False, True])
@pytest.mark.parametrize("both", [False, True])
def test_the_test_may_replace_or_delete_what_it_wrote(isl976xx_board, start, top, in_drive, both):
    main = start("""
    import time
    os.mkdir('data')
    Path('data/a').write_text('1')
    while True:
        seen = os.path.exists('data') and [path.read_text() for path in Path('data').iterdir()]
        time.sleep(0.1)
    """)
    places = [Path("data/a"), isl976xx_board.drive / "data/a"]
    file = places[in_drive]
    for path in places if both else [file]:
        path.unlink()
    file.write_text("2")
    isl976xx_board.advance(0.2)
    assert main.seen == ["2"]
    shutil.rmtree(file.parent)
    isl976xx_board.advance(0.2)
    assert main.seen is False
