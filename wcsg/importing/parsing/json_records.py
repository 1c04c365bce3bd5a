"""Checked access to parsed JSON."""

from typing import Any, TypeVar

from wcsg.model.errors import InputError, show

Kind = TypeVar("Kind")

_KINDS: dict[type, str] = {dict: "an object", list: "a list", str: "text"}


def entry(record: object, key: str, where: str) -> Any:
    """Return `record[key]`, or refuse the record, which `where` names for the user."""
    if not isinstance(record, dict):
        raise InputError(f"{where} must be an object with '{key}', not {show(record)}.")
    if key not in record:
        raise InputError(f"{where} has no '{key}'. Add it.")
    return record[key]


def typed_entry(record: object, key: str, kind: type[Kind], where: str) -> Kind:
    value = entry(record, key, where)
    if not isinstance(value, kind):
        raise InputError(f"'{key}' must be {_KINDS[kind]}, not {show(value)}.")
    return value


def checked_id(value: object, where: str) -> str | int | float:
    if isinstance(value, bool) or not isinstance(value, str | int | float) or value != value:
        raise InputError(f"The id of {where} must be text or a number, not {show(value)}.")
    return value
