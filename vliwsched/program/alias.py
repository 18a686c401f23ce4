"""Read what a comment promises about an access."""

from __future__ import annotations

import re

from vliwsched.program.operation import AliasInfo


def parse_alias_info(words: str) -> AliasInfo:
    """Read the words after ``vliwsched:`` in an access's comment. Raises ValueError."""
    fields: dict[str, str] = {}
    for word in words.split():
        name, equals, value = word.partition("=")
        takes_value = name in ("objects", "type", "through")
        if name not in AliasInfo._fields or bool(equals and value) != takes_value:
            raise ValueError(
                f"'{word}' is not one of objects=A,B private type=A/B volatile constant through=0,1"
            )
        if name == "through" and not re.fullmatch("[0-9]{1,6}(,[0-9]{1,6})*", value):
            raise ValueError("'through' takes the numbers of arguments, such as through=0,2")
        fields[name] = value
    if "private" in fields and "objects" not in fields:
        raise ValueError("'private' needs objects=NAME")
    return AliasInfo(
        tuple(sorted(fields["objects"].split(","))) if "objects" in fields else (),
        "private" in fields,
        tuple(fields["type"].split("/")) if "type" in fields else (),
        "volatile" in fields,
        "constant" in fields,
        tuple(sorted(map(int, fields["through"].split(",")))) if "through" in fields else (),
    )
