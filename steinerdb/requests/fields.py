"""What a declaration says of a field beside its type, and the fields of a model as the doors read them."""

import dataclasses
import functools
import inspect
from dataclasses import dataclass
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema


@dataclass(frozen=True)
class Help:
    """What the field means: in `--help`, the docstring, the JSON schema and the reference page."""

    text: str

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        return handler(schema) | {"description": self.text}


@dataclass(frozen=True)
class Flag:
    """How the command line takes the field. Without one, `max_arcs` is `--max-arcs`."""

    metavar: str | None = None
    names: tuple[str, ...] = ()
    part: str | None = None  # of a field that is a mapping of lists: the one that this flag fills
    is_file: bool = False  # it names a file of further entries
    help: str | None = None  # of that part or file, or where the flag is spelled otherwise than the field
    whole_list: str | None = None  # a word that, if it is given alone, is the value and not an entry


@dataclass(frozen=True)
class Choices:
    """The values that the field, or each of its entries, may have. `kind` is the type that says so to pydantic."""

    values: tuple[str, ...]
    kind: Any

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return handler.generate_schema(self.kind)


class OnlyFor:
    """The field must keep its default under every other method."""

    def __init__(self, *methods: str) -> None:
        self.methods = methods


@dataclass(frozen=True)
class PythonOnly:
    """The field has no flag, since text cannot spell its value."""


@dataclass(frozen=True)
class Declared:
    name: str
    type: Any  # as an editor shows it
    default: Any  # `inspect.Parameter.empty` if the field is required
    is_positional: bool
    help: str
    flags: tuple[Flag, ...]
    choices: tuple[str, ...]
    only_for: tuple[str, ...]

    @property
    def is_required(self) -> bool:
        return self.default is inspect.Parameter.empty

    @property
    def description(self) -> str:
        """Its help, with what else the declaration says of its meaning."""
        sentences = [self.help]
        if self.choices:
            sentences.append(f"Choose from {', '.join(self.choices)}.")
        if self.only_for:
            sentences.append(f"Only for the method {' or '.join(self.only_for)}.")
        return " ".join(sentences)


@functools.cache
def declared_fields(model: type) -> tuple[Declared, ...]:
    """The positional ones first, then a model's own before those that it shares."""
    types, annotated = get_type_hints(model), get_type_hints(model, include_extras=True)
    fields = {field.name: field for field in dataclasses.fields(model)}
    names = dict.fromkeys(name for base in model.__mro__ for name in inspect.get_annotations(base) if name in fields)
    declared = [_declared(fields[name], types[name], annotated[name]) for name in names]
    return tuple(sorted(declared, key=lambda field: not field.is_positional))


def _declared(field: dataclasses.Field[Any], plain_type: Any, annotated: Any) -> Declared:
    notes = get_args(annotated)[1:] if get_origin(annotated) is Annotated else ()
    [meaning] = [note for note in notes if isinstance(note, Help)]
    flags = [note for note in notes if isinstance(note, Flag)] or [Flag()]
    return Declared(
        name=field.name,
        type=plain_type,
        default=inspect.Parameter.empty if field.default is dataclasses.MISSING else field.default,
        is_positional=not field.kw_only,
        help=meaning.text,
        flags=() if any(isinstance(note, PythonOnly) for note in notes) else tuple(flags),
        choices=next((note.values for note in notes if isinstance(note, Choices)), ()),
        only_for=next((note.methods for note in notes if isinstance(note, OnlyFor)), ()),
    )
