"""The base of all parts."""

from typing import Any, TypeVar

from barrierfw.errors import Error


class Part:
    """A description, from which each solve builds the C++ part and checks it. Data is borrowed."""

    def __init__(self, part: str, /, **fields: Any) -> None:
        self.description: dict[str, Any] = {"part": part, **fields}

    def __repr__(self) -> str:
        return _shown(self.description)


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        fields = (f"{k}={_shown(v)}" for k, v in value.items() if k != "part" and v is not None)
        return f"{value['part']}({', '.join(fields)})"
    if isinstance(value, tuple):
        return f"<sparse {value[1:3]}>"
    return f"<array {value.shape}>" if getattr(value, "ndim", 0) else repr(value)


Kind = TypeVar("Kind")


def require_part(value: object, kind: type[Kind], name: str) -> Kind:
    """Returns the value, if it is of this kind."""
    if not isinstance(value, kind):
        raise Error(f"it must be a barrierfw.{kind.__name__}, not a {type(value).__name__}", name)
    return value
