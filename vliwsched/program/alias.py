"""Read what a comment promises about an access."""

from __future__ import annotations

from vliwsched.program.operation import AliasInfo


def parse_alias_info(words: str) -> AliasInfo:
    """Read the words after ``vliwsched:`` in an access's comment. Raises ValueError."""
    fields: dict[str, str] = {}
    for word in words.split():
        name, equals, value = word.partition("=")
        takes_value = name in ("objects", "type", "through")
        if name not in AliasInfo._fields or bool(equals and value) != takes_value:
            raise ValueError(
                f"'{word}' is not one of objects=A,B private type=A/B volatile constant through=A,B"
            )
        fields[name] = value
    if "private" in fields and "objects" not in fields:
        raise ValueError("'private' needs objects=NAME")
    return AliasInfo(
        tuple(sorted(fields["objects"].split(","))) if "objects" in fields else (),
        "private" in fields,
        tuple(fields["type"].split("/")) if "type" in fields else (),
        "volatile" in fields,
        "constant" in fields,
        tuple(sorted(fields["through"].split(","))) if "through" in fields else (),
    )
