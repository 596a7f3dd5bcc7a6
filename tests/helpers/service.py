"""isl976xx serve in a process of its own, and commands that go through it."""

import json
import shlex
import subprocess
import time

DUTY = "bench.chips[0].channels[0].duty"
POWER_CYCLE = "[setattr(bench.chips[0], 'vin', volts) for volts in (0, 12)]"


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Served:
    def __init__(self, command, environment, folder):
        self.command, self.environment, self.processes = command, environment, []
        self.runtime, self.state, self._log = folder / "run", folder / "state", folder / "log"
        self.file = self.state / "state.json"
        self.state.mkdir()
        environment.update(ISL976XX_RUNTIME=str(self.runtime), STATE_DIRECTORY=str(self.state))

    def launch(self, line, **streams):
        streams = streams or {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        arguments = [self.command, *shlex.split(line)]
        self.processes.append(
            subprocess.Popen(arguments, env=self.environment, text=True, **streams)
        )
        return self.processes[-1]

    def start(self, options=""):
        """Returns once it has taken a command."""
        before = self.sockets()
        with self._log.open("a") as log:
            self.service = self.launch(f"serve {options}", stdout=log, stderr=log)
        eventually(lambda: self.sockets() - before or self.service.poll() is not None)
        assert self.service.poll() is None, self.log()
        self.launch("get --sim" if "--sim" in options else "get").communicate()

    def sockets(self):
        return {(path, path.stat().st_ctime_ns) for path in self.runtime.glob("*.sock")}

    def stop(self, number):
        self.service.send_signal(number)
        return self.service.wait(30)

    def __call__(self, line, status=0):
        process = self.launch(line)
        out, err = process.communicate(timeout=60)
        assert process.returncode == status, out + err
        return out + err if status else out

    def log(self):
        return self._log.read_text()

    def has_saved(self, **facts):
        eventually(lambda: self.file.exists() and facts.items() <= self.saved().items())

    def saved(self):
        return json.loads(self.file.read_text())

    def close(self):
        for process in self.processes:
            with process:
                process.kill()
