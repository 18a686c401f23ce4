"""Split assembly into bundles by its punctuation alone, so as not to trust the readers."""

import re
from dataclasses import dataclass, field

_COMMENT = re.compile(r"/\*(?s:.*?)\*/|//.*|##?(?:[ \t].*)?$|^[ \t]*#.*", re.MULTILINE)
_LABEL = re.compile(r"\s*(?!r\d+:\d)([\w.$?]+)::?")


@dataclass
class Bundle:
    labels: list[str] = field(default_factory=list)
    operations: list[str] = field(default_factory=list)


def bundles(text):
    """`;;` ends a bundle, and braces enclose one. Elsewhere each instruction is one."""
    text = _COMMENT.sub("", text)
    terminated = is_open = ";;" in text
    found = [Bundle()]
    for piece in re.findall(r";;|\{|\}[ \t:\w]*|[^;{}\n]+", text):
        if piece == "{":
            is_open = True
        elif piece == ";;" or piece[0] == "}":
            found[-1].operations += re.findall(r":\w+", piece)
            found.append(Bundle())
            is_open = terminated
        else:
            while label := _LABEL.match(piece):
                found[-1].labels.append(label[1])
                piece = piece[label.end() :]
            if piece.strip()[:1] not in ("", "."):
                found[-1].operations.append(" ".join(piece.split()))
                if not is_open:
                    found.append(Bundle())
    return found if found[-1].operations else found[:-1]
