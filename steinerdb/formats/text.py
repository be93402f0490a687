"""What all file readers share: decoding, numbers, and errors that name the line."""

import codecs
import gzip
import os
import re
import zlib
from pathlib import Path

from steinerdb.errors import SteinerDBError

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def file_fault(file: str, line: int | None, problem: str) -> SteinerDBError:
    return SteinerDBError("invalid_file", f"{file}{f', line {line}' if line else ''}: {problem}")


def read_text(path: str | os.PathLike[str]) -> str:
    """A file's text, gzipped or not, in UTF-8 or in the encoding that its byte order mark names."""
    try:
        content = Path(path).read_bytes()
        if content.startswith(b"\x1f\x8b"):
            content = gzip.decompress(content)
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise file_fault(str(path), None, f"cannot be read ({cause}). Check the path and the file.") from error
    encoding = next((name for mark, name in MARKS.items() if content.startswith(mark)), "utf-8-sig")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        problem = f"byte {error.object[error.start]:#x} is not valid text. Save the file as UTF-8."
        raise file_fault(str(path), line, problem) from error
    if "\0" in text:
        raise file_fault(str(path), None, "holds NUL bytes, so it is not plain text. Save it as UTF-8.")
    return text
