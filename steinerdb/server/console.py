"""The local server's console log, and what it tells of the server's fate."""

import re
from contextlib import suppress
from pathlib import Path

# Not "OutOfMemoryError" alone: a statement that is refused memory has that in its code, and the server lives on.
HEAP_EXHAUSTED = "Terminating due to java.lang.OutOfMemoryError"
MACHINE_EXHAUSTED = "insufficient memory for the Java Runtime"
ABOUT_MEMORY = re.compile(r"heap|memory|page ?cache", re.IGNORECASE)
LONGEST_QUOTE = 300  # characters: an error is one line


class Console:
    def __init__(self, folder: Path) -> None:
        self.file = folder / "console.log"
        self._previous = folder / "console.previous.log"

    def set_aside(self) -> None:
        """Before a start, which any command makes unasked, and which would erase why the last run ended."""
        with suppress(FileNotFoundError):
            self.file.replace(self._previous)

    def is_starting(self) -> bool:
        return self.file.exists() and " Started." not in self._text()

    def complaint(self) -> str:
        """Why it did not start."""
        lines = [line for line in self._text().splitlines() if line.strip() and not line.startswith("Picked up ")]
        cause = next((line for line in lines if "error" in line.lower()), lines[0] if lines else "no output")
        remedy = " Check STEINERDB_HEAP and STEINERDB_PAGE_CACHE." if ABOUT_MEMORY.search("\n".join(lines)) else ""
        return f"{cause[:LONGEST_QUOTE].rstrip('.')}.{remedy} See {self.file}."

    def cause_of_death(self, *, is_gone: bool) -> str | None:
        text = self._text()
        see = f"Its log is {self.file}, and after the next start {self._previous.name}."
        less = "lower STEINERDB_HEAP or STEINERDB_PAGE_CACHE"
        if HEAP_EXHAUSTED in text:
            return f"The local server ran out of memory. Raise STEINERDB_HEAP, to a size such as 8g. {see}"
        if MACHINE_EXHAUSTED in text:
            return f"The local server died, as the machine ran out of memory. Free some, or {less}. {see}"
        if is_gone and " Started." in text and " Stopped." not in text:
            return f"The local server was killed. If the system did that for lack of memory, {less}. {see}"
        return None

    def _text(self) -> str:
        try:
            return self.file.read_text(errors="replace")
        except FileNotFoundError:
            return ""
