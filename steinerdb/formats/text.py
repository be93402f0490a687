"""What all file readers share: decoding, numbers, and errors that name the line."""

import bz2
import codecs
import gzip
import lzma
import os
import re
import zlib
from collections.abc import Callable
from pathlib import Path

from steinerdb.errors import SteinerDBError

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# UTF-32's little-endian mark begins with UTF-16's, so it comes before that.
MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
PACKINGS: dict[bytes, Callable[[bytes], bytes]] = {
    rb"\x1f\x8b": gzip.decompress,
    rb"BZh\d1AY&SY": bz2.decompress,
    rb"\xfd7zXZ\x00": lzma.decompress,
}


def file_fault(file: str, line: int | None, problem: str, unit: str = "line") -> SteinerDBError:
    return SteinerDBError("invalid_file", f"{file}{f', {unit} {line}' if line else ''}: {problem}")


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A file's content, unpacked if it is gzip, bzip2 or xz."""
    try:
        content = Path(path).read_bytes()
    except (OSError, ValueError) as error:
        raise _unreadable(str(path), error) from error
    return unpacked(str(path), content)


def unpacked(file: str, content: bytes) -> bytes:
    try:
        return next((unpack(content) for mark, unpack in PACKINGS.items() if re.match(mark, content)), content)
    except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError) as error:
        raise _unreadable(file, error) from error


def _unreadable(file: str, error: Exception) -> SteinerDBError:
    cause = getattr(error, "strerror", None) or error
    return file_fault(file, None, f"cannot be read ({cause}). Check the path and the file.")


def read_text(path: str | os.PathLike[str]) -> str:
    return decoded(read_bytes(path), str(path))[0]


def check_encoding(name: str) -> None:
    try:
        b"text".decode(name, "ignore")
    except (LookupError, TypeError, ValueError) as error:
        problem = f"There is no text encoding {name!r}. Give one such as cp1250, cp1251, shift_jis or gbk."
        raise SteinerDBError("invalid_request", problem) from error


def decoded(content: bytes, file: str, legacy: str | None = None) -> tuple[str, list[str]]:
    """The text, and a warning if its encoding had to be assumed. `legacy` is that of a file that is not Unicode."""
    encoding, warnings = _encoding(content), []
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == "utf-8" and legacy:
            text = _decoded_as(legacy, content, file)
        elif encoding == "utf-8" and _looks_western(content):
            text = content.decode("cp1252")
            sample = next(word for word in re.finditer(r"[^\0-/;|]+", text) if not word[0].isascii())[0]
            warnings.append(
                f"{file} is not UTF-8, and is read as Windows-1252: line {_line_of(error)} has {sample!r}. "
                "If that is wrong, save it as UTF-8, or load it with --encoding."
            )
        else:
            raise _undecodable(file, error, encoding) from error
    if "\0" in text:
        raise file_fault(file, None, "holds NUL bytes, so it is not plain text. Save it as UTF-8.")
    return text.lstrip("\ufeff").removesuffix("\x1a"), warnings


def _decoded_as(encoding: str, content: bytes, file: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        raise _undecodable(file, error, encoding) from error


def _undecodable(file: str, error: UnicodeDecodeError, encoding: str) -> SteinerDBError:
    problem = f"byte {error.object[error.start]:#x} is not valid {encoding}"
    return file_fault(file, _line_of(error), f"{problem}. Save the file as UTF-8, or give `load` its --encoding.")


def _line_of(error: UnicodeDecodeError) -> int:
    return len(re.findall(rb"\r\n?|\n", error.object[: error.start])) + 1


def _encoding(content: bytes) -> str:
    for mark, name in MARKS.items():
        if content.startswith(mark):
            return name
    # With no mark, UTF-16 still shows: ASCII characters have a NUL on one side.
    if re.match(rb"([^\0]\0){4}", content):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){4}", content) else "utf-8"


def _looks_western(content: bytes) -> bool:
    """Accents stand among ASCII letters. Runs of high bytes mean another script, and some valid UTF-8 means damage."""
    foreign = re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", content)
    return not foreign and content.decode("utf-8", "ignore").isascii()
