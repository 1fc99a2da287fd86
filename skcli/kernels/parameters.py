"""A kernel's parameters, declared once as dataclass fields.

Flags, help, validation, YAML keys, Python arguments and stored metadata all follow from these.
"""

import contextlib
import dataclasses
import math
import numbers
import os
import types
import typing
from dataclasses import MISSING, dataclass
from typing import Any

import numpy as np

from skcli.errors import UsageError, quoted, suggestion
from skcli.files.attachment import Attachment

_LARGEST_INTEGER = 2**31 - 1


def parameter(
    help: str,
    *,
    default: Any = MISSING,
    minimum: float | None = None,
    above: float | None = None,
    maximum: float | None = None,
    choices: tuple[str, ...] = (),
) -> Any:
    """Declare a field of type int, float, bool, str or Attachment, each optionally `| None`.

    A field of `Attachment | str` is a file or one of the `choices`.
    """
    limits = {"minimum": minimum, "above": above, "maximum": maximum, "choices": choices}
    return dataclasses.field(default=default, metadata={"help": help, **limits})


def decay_parameter(default: float, help: str) -> Any:
    return parameter(help, default=default, above=0, maximum=1)


def flag_of(name: str) -> str:
    return f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"


@dataclass(frozen=True)
class Parameter:
    name: str
    type: type
    default: Any
    help: str
    minimum: float | None
    above: float | None
    maximum: float | None
    choices: tuple[str, ...]

    @classmethod
    def of(cls, field: dataclasses.Field[Any], annotation: Any) -> "Parameter":
        options = typing.get_args(annotation) or (annotation,)
        value_type = next(option for option in options if option is not types.NoneType)
        return cls(field.name, value_type, field.default, **field.metadata)

    @property
    def flag(self) -> str:
        return flag_of(f"no_{self.name}" if self.default is True else self.name)

    @property
    def required(self) -> bool:
        return self.default is MISSING

    def convert(self, value: Any) -> Any:
        """The checked value, from a flag's text or from a Python or YAML value."""
        if value is None and self.default is None:
            return None
        if self.type is Attachment:
            if isinstance(value, Attachment):
                return value
            if isinstance(value, str) and value.upper() in self.choices:
                return value.upper()
            if self.choices and isinstance(value, str) and not os.path.lexists(value):
                raise self._refusal(f"a file or one of {', '.join(self.choices)}", value)
            if isinstance(value, str | os.PathLike):
                return Attachment.read(value)
            raise self._refusal("a file name", value)
        if self.type is bool:
            if isinstance(value, bool | np.bool_):
                return bool(value)
            raise self._refusal("true or false", value)
        if self.type is str:
            if not isinstance(value, str) or (self.choices and value not in self.choices):
                raise self._refusal(f"one of {', '.join(self.choices)}", value)
            return value
        return self._bounded(self._number(value))

    def _number(self, value: Any) -> float:
        expected = "a whole number" if self.type is int else "a number"
        if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
            raise self._refusal(expected, value)
        try:
            number = float(value)
        except (ValueError, OverflowError):
            raise self._refusal(expected, value) from None
        if not math.isfinite(number) or (self.type is int and not number.is_integer()):
            raise self._refusal(expected, value)
        if self.type is int:
            # A float has lost the last digits of a long number, which an error would then misquote.
            with contextlib.suppress(ValueError):
                return int(str(value))
        return self.type(number)

    def _bounded(self, number: float) -> float:
        maximum = _LARGEST_INTEGER if self.maximum is None and self.type is int else self.maximum
        if self.minimum is not None and number < self.minimum:
            raise UsageError(f"{self.flag} must be at least {self.minimum}, not {number}.")
        if self.above is not None and number <= self.above:
            raise UsageError(f"{self.flag} must be above {self.above}, not {number}.")
        if maximum is not None and number > maximum:
            raise UsageError(f"{self.flag} must be at most {maximum}, not {number}.")
        return number

    def _refusal(self, expected: str, value: Any) -> UsageError:
        hint = suggestion(str(value), self.choices)
        return UsageError(f"{self.flag} must be {expected}, not {quoted(str(value))}.{hint}")
