"""Commands whose arguments and flags are the fields of a request."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin

import typer

from steinerdb.cli import spelling
from steinerdb.cli.list_files import FromFiles
from steinerdb.requests.fields import Declared, Flag, declared_fields

Fields = dict[str, Any]  # by name, unchecked
Command = Callable[..., None]
# By a field's type, what makes its value of the words of a repeated flag.
SPELLINGS: dict[Any, Callable[[list[str]], Any]] = {
    Mapping[str, float] | None: spelling.numbers_by_name,
    str | Mapping[str, str]: spelling.word_or_words_by_name,
    Mapping[str, Any] | None: spelling.json_by_name,
    Sequence[Mapping[str, Any]]: spelling.conditions,
}


def with_fields(model: type) -> Callable[[Command], Command]:
    """Put a flag for each field of `model` in place of the command's first parameter, which gets their values."""
    flags = {_parameter_name(field, flag): (field, flag) for field in declared_fields(model) for flag in field.flags}

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def call(**given: Any) -> None:
            fields: Fields = {}
            for name, (field, flag) in flags.items():
                _put(fields, field, flag, given.pop(name))
            command(fields, **given)

        _, *own = inspect.signature(command).parameters.values()
        parameters = [_parameter(name, field, flag) for name, (field, flag) in flags.items()]
        parameters += [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in own]
        call.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        call.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return call

    return decorate


def _put(fields: Fields, field: Declared, flag: Flag, value: Any) -> None:
    if value is None:
        return
    if flag.part:
        fields.setdefault(field.name, {})[flag.part] = value
    elif flag.is_file:
        fields[field.name] = FromFiles(value, fields.get(field.name) or _spelled(field, flag, []))
    elif flag.whole_list and value == [flag.whole_list]:
        fields[field.name] = flag.whole_list
    else:
        fields[field.name] = _spelled(field, flag, value)


def _spelled(field: Declared, flag: Flag, value: Any) -> Any:
    spell = SPELLINGS.get(field.type)
    try:
        return spell(value) if spell else value
    except typer.BadParameter as error:
        error.param_hint = flag.metavar if is_argument(field, flag) else flag_names(field, flag)[0]
        raise


def _parameter_name(field: Declared, flag: Flag) -> str:
    if flag.is_file:
        return f"{field.name}_file"
    return f"{field.name}_{flag.part}" if flag.part else field.name


def _parameter(name: str, field: Declared, flag: Flag) -> inspect.Parameter:
    kind, default = _scalar(field.type), field.default
    meaning = flag.help or field.description
    if flag.part or _is_list(field.type) or field.type in SPELLINGS:
        kind, default = list[str] | None, None
        if not is_argument(field, flag):
            meaning += " May be repeated."
    if is_argument(field, flag):
        form = typer.Argument(metavar=flag.metavar, help=meaning)
    else:
        form = typer.Option(*flag_names(field, flag), metavar=flag.metavar, help=meaning)
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, form])


def is_argument(field: Declared, flag: Flag) -> bool:
    return field.is_positional and not flag.is_file


def flag_names(field: Declared, flag: Flag) -> tuple[str, ...]:
    if flag.names:
        return flag.names
    word = field.name.replace("_", "-")
    return (f"--{word}/--no-{word}",) if field.default is True else (f"--{word}",)


def _is_list(annotation: Any) -> bool:
    return any(get_origin(form) in (Iterable, Sequence) for form in (annotation, *get_args(annotation)))


def _scalar(annotation: Any) -> Any:
    """A union is typed as its first form, so a name is text. So is a choice, which the request checks."""
    if get_origin(annotation) is Literal:
        return str
    forms = get_args(annotation) or (annotation,)
    return forms[0] | None if NoneType in forms else forms[0]
