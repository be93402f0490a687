"""Python methods whose arguments are the fields of a request."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from steinerdb.requests.fields import declared_fields
from steinerdb.requests.parsing import parsed

Fields = ParamSpec("Fields")
Owner = TypeVar("Owner")
Model = TypeVar("Model")
Result = TypeVar("Result")


def takes(
    model: Callable[Fields, Model],
) -> Callable[[Callable[[Owner, Model], Result]], Callable[Concatenate[Owner, Fields], Result]]:
    """Make a method of one request into one of that request's fields.

    Editors and type checkers see the fields through `Fields`. `help` and notebooks see the signature set here.
    """
    fields = declared_fields(cast(type, model))
    parameters = [
        inspect.Parameter(
            field.name,
            inspect.Parameter.POSITIONAL_OR_KEYWORD if field.is_positional else inspect.Parameter.KEYWORD_ONLY,
            default=field.default,
            annotation=field.type,
        )
        for field in fields
    ]
    arguments = inspect.Signature(parameters)

    def decorate(method: Callable[[Owner, Model], Result]) -> Callable[Concatenate[Owner, Fields], Result]:
        @functools.wraps(method)
        def call(self: Owner, /, *args: Any, **kwargs: Any) -> Result:
            return method(self, parsed(cast(type[Model], model), arguments.bind(*args, **kwargs).arguments))

        own = inspect.signature(method)
        call.__signature__ = own.replace(parameters=[own.parameters["self"], *parameters])  # type: ignore[attr-defined]
        call.__annotations__ = {field.name: field.type for field in fields} | {"return": own.return_annotation}
        meanings = [f"{field.name}: {field.description}" for field in fields]
        call.__doc__ = "\n".join([inspect.getdoc(method) or "", "", *meanings])
        return cast(Callable[Concatenate[Owner, Fields], Result], call)

    return decorate
