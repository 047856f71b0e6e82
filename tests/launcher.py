"""Runs `leafledger` commands as forks of a process that has already imported the libraries.

Importing is half of what a short command costs. Each fork still reads its own settings, sets Django
up, waits for its threads and runs its exit handlers. The launcher is this file, run as a program.
"""

import atexit
import gc
import json
import os
import runpy
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import ExitStack
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from leafledger.cli.main import collect_garbage_seldom
from tests.servers import wait_until

ROOT = Path(__file__).resolve().parent.parent
SECONDS = 600
# None of these reads a setting. Those of the `servers` extra may be absent.
_PRELOADED = (
    "celery.app.task",
    "celery.apps.worker",
    "celery.concurrency.prefork",
    "cryptography.hazmat.primitives.asymmetric.ed25519",
    "django.contrib.admin",
    "django.core.management",
    "django.db.backends.sqlite3.base",
    "django.db.migrations.executor",
    "django.template.defaulttags",
    "filelock",
    "imports.readers.files",
    "jinja2",
    "leafkit.rule",
    "leafkit.working",
    "orjson",
    "platformdirs",
    "psycopg",
    "pygments.lexers",
    "redis",
    "requests",
    "waitress",
    "xlsxwriter",
    "yaml",
    "zstandard",
)
_STREAMS = ("stdin", "stdout", "stderr")
_ASKING = threading.Lock()


def run(command, env, stdin="", seconds=SECONDS):
    """As `subprocess.run` of `python -m ...` or `python -c ...`, with its output as text."""
    with tempfile.TemporaryDirectory() as folder:
        files = {name: Path(folder, name) for name in _STREAMS}
        files["stdin"].write_text(stdin)
        process = start(command, env, **files)
        try:
            status = process.wait(seconds)
        finally:
            process.kill()
        output = (files[name].read_text() for name in _STREAMS[1:])
        return subprocess.CompletedProcess(command, status, *output)


def start(command, env, *, start_new_session=False, **files):
    """As `subprocess.Popen`. `files` are the paths of `stdin`, `stdout` and `stderr`."""
    if _can_fork(env):
        paths = {name: str(path) for name, path in files.items()}
        request = [list(map(str, command[1:])), env, os.getcwd(), paths, start_new_session]
        return _Fork(command, _ask("start", request))
    with ExitStack() as stack:
        streams = {name: stack.enter_context(_opened(name, path)) for name, path in files.items()}
        return subprocess.Popen(command, env=env, start_new_session=start_new_session, **streams)


class _Fork:
    """Its id stays its own until the launcher has been asked how it ended."""

    def __init__(self, args, pid):
        self.args, self.pid, self.returncode = args, pid, None

    def poll(self):
        if self.returncode is None:
            self.returncode = _ask("poll", self.pid)
        return self.returncode

    def wait(self, timeout=SECONDS):
        wait_until(lambda: self.poll() is not None, f"{self.args[1:]} has ended", timeout)
        return self.returncode

    def kill(self):
        if self.returncode is None:
            os.kill(self.pid, signal.SIGKILL)


def _opened(stream, path):
    return open(path, "rb" if stream == "stdin" else "ab")


def _can_fork(env):
    return (
        sys.platform == "linux"
        and _search_path(env)[0] == str(ROOT)
        and _read_by_python(env) == _read_by_python(_usual_env())
    )


def _search_path(env):
    return env.get("PYTHONPATH", "").split(os.pathsep)


def _read_by_python(env):
    """The variables that an interpreter reads as it starts, which a fork cannot change."""
    names = (name for name in env if name.startswith(("PYTHON", "LC_", "LANG")))
    return {name: env[name] for name in names if name != "PYTHONPATH"}


@cache
def _usual_env():
    return os.environ | {"PYTHONPATH": str(ROOT)}


@cache
def _launcher():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    process = subprocess.Popen([sys.executable, "-m", "tests.launcher"], env=_usual_env(), **pipes)
    atexit.register(process.communicate)
    return process


def _ask(verb, terms):
    with _ASKING:
        launcher = _launcher()
        print(json.dumps([verb, terms]), file=launcher.stdin, flush=True)
        return json.loads(launcher.stdout.readline())


def _serve():
    """Returns only at the end of the requests, or in a fork, with what that is to become."""
    for name in _PRELOADED:
        if find_spec(name.partition(".")[0]):
            import_module(name)
    gc.freeze()
    collect_garbage_seldom()
    while request := sys.stdin.readline():
        verb, terms = json.loads(request)
        if verb == "poll":
            ended, status = os.waitpid(terms, os.WNOHANG)
            answer = os.waitstatus_to_exitcode(status) if ended else None
        elif not (answer := os.fork()):
            return terms
        print(json.dumps(answer), flush=True)
    return None


def _become(arguments, env, directory, files, start_new_session):
    if start_new_session:
        os.setsid()
    # The launcher's own input and output carry requests, so its errors take what is printed.
    os.dup2(2, 1)
    for name, path in ({"stdin": os.devnull} | files).items():
        with _opened(name, path) as file:
            os.dup2(file.fileno(), _STREAMS.index(name))
    os.environ.clear()
    os.environ.update(env)
    os.chdir(directory)
    after_root = sys.path.index(str(ROOT)) + 1
    sys.path[after_root:after_root] = _search_path(env)[1:]
    option, program, *sys.argv[1:] = arguments
    try:
        if option == "-m":
            runpy.run_module(program, run_name="__main__", alter_sys=True)
        else:
            exec(program, {"__name__": "__main__"})
    except SystemExit as end:
        return end.code or 0
    return 0


def _main():
    status = None

    # As the first to be registered, it runs last.
    @atexit.register
    def end_without_freeing_each_object():
        if isinstance(status, int):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(status)

    if terms := _serve():
        status = _become(*terms)
    sys.exit(status)


if __name__ == "__main__":
    _main()
