"""Neo4j's values as JSON can hold them, and users' text as a terminal can show it."""

import json
import math
import re
from collections.abc import Mapping
from typing import Any

from steinerdb.definition import RESERVED

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def plain(value: Any) -> Any:
    """Dates become ISO text, bytes hex, nodes and relationships their properties, paths a list of both."""
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value).replace("nan", "NaN").replace("inf", "Infinity")
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    if hasattr(value, "iso_format"):
        return value.iso_format()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "relationships"):
        steps = zip(value.relationships, value.nodes[1:], strict=True)
        return plain([value.start_node, *(item for step in steps for item in step)])
    return value.hex() if isinstance(value, bytes | bytearray) else str(value)


def without_own(value: Any) -> Any:
    """A plain value without the properties that steinerdb keeps on nodes, however deep they lie."""
    if isinstance(value, dict):
        return {name: without_own(item) for name, item in value.items() if not name.startswith(RESERVED)}
    return [without_own(item) for item in value] if isinstance(value, list) else value


def as_literal(value: Any) -> str:
    """As a request would spell it in JSON, with its letters unescaped."""
    return json.dumps(value, ensure_ascii=False)


def printable(text: str) -> str:
    """Escapes what would break the line or steer the terminal."""
    return _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], text)
