"""The `graderstudio` command, which hands over to a management command."""

import atexit
import gc
import os
import sys
from importlib.metadata import version

COMMANDS = {
    "serve": "Start the dashboard and a worker",
    "worker": "Start a worker alone",
    "run": "Grade a file of data and store the run",
    "train": "Train a small grader on a file's labels",
    "validate": "Check grader definitions",
    "token": "Print a new API token",
    "backup": "Save everything to one file",
    "restore": "Load a backup",
}
DJANGO_COMMANDS = ("changepassword", "check", "migrate", "shell")


def main() -> None:
    name = sys.argv[1] if len(sys.argv) > 1 else ""
    if name in (*COMMANDS, *DJANGO_COMMANDS):
        _execute(name)
    elif name == "--version":
        print(version("graderstudio"))
    elif name in ("-h", "--help", "help"):
        print(_usage())
    else:
        if name:
            print(f"There is no command called {name!r}.\n", file=sys.stderr)
        print(_usage(), file=sys.stderr)
        sys.exit(2)


def _speed_up_start() -> None:
    # Loading the program makes many objects and little garbage, so collect less often.
    gc.set_threshold(50_000, 100)
    atexit.register(gc.freeze)  # Spares a last collection over all of them.
    # No matrix here is large enough to repay starting OpenBLAS's threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def _execute(name: str) -> None:
    _speed_up_start()
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    os.environ["DJANGO_SETTINGS_MODULE"] = "graderstudio.config.settings"
    execute = _migrate if name == "migrate" else execute_from_command_line
    try:
        execute(["graderstudio", name, *sys.argv[2:]])
    except ImproperlyConfigured as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)


def _migrate(argv: list[str]) -> None:
    """Run our subclass of Django's `migrate`, which can't be imported until Django is set up."""
    import django

    django.setup()
    from graderstudio.cli.migrating import Migrate

    Migrate().run_from_argv(argv)


def _usage() -> str:
    lines = "\n".join(f"  {name:<10}{summary}" for name, summary in COMMANDS.items())
    return f"usage: graderstudio COMMAND [options]\n\n{lines}\n\nEach command has --help."
