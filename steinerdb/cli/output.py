"""Results go to standard output; progress, warnings and errors to standard error."""

import functools
import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NoReturn

from steinerdb.errors import SteinerDBError
from steinerdb.formats.plain import plain, printable

ERROR, NO_ANSWER = 1, 3


def say(text: str) -> None:
    progress.clear()
    print(text, flush=True)


def note(message: str) -> None:
    progress.clear()
    print(printable(message), file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        note(f"warning: {warning}")


def fail(error: SteinerDBError) -> NoReturn:
    note(f"error: {error}")
    sys.exit(ERROR)


def print_json(value: Any) -> None:
    say(json.dumps(plain(value)))


def print_table(rows: Sequence[Sequence[Any]]) -> None:
    cells = [[printable(_cell(value)) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        say("  ".join(map(str.ljust, row, widths)).rstrip())


def print_fields(fields: Mapping[str, Any], as_json: bool) -> None:
    if as_json:
        print_json(fields)
    else:
        print_table([[name, value] for name, value in fields.items() if value is not None])


def _cell(value: Any) -> str:
    value = plain(value)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


class ProgressBar:
    """A bar on a terminal; elsewhere, a line for each step. Nothing is shown before the first report."""

    def __init__(self) -> None:
        self._step = ""
        self._bar: Any = None

    def __call__(self, step: str, done: int, total: int) -> None:
        if step != self._step:
            self.clear()
            self._step = step
            if sys.stderr.isatty():
                self._bar = _started_bar(step)
            else:
                note(f"{step}...")
        if self._bar and total:
            self._bar.update(self._bar.task_ids[0], completed=done, total=total)

    def clear(self) -> None:
        if self._bar:
            self._bar.stop()
        self._bar = None


def _started_bar(step: str) -> Any:
    from rich.console import Console  # noqa: PLC0415 (start-up: rich)
    from rich.progress import Progress  # noqa: PLC0415 (start-up: rich)

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task(step, total=None)
    bar.start()
    return bar


@functools.cache
def announce_compiling() -> None:
    from steinerdb.kernels import on_compile  # noqa: PLC0415 (start-up: the engine)

    if sys.stderr.isatty():
        on_compile(lambda: progress("Compiling the kernels (once)", 0, 0))


progress = ProgressBar()  # one for the process, as there is one terminal
