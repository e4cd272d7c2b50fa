"""The C++ words its messages for the command. These put them in Python's terms."""

import re

POINTS = {"from": ("a", "start"), "via": ("a", "way"), "to": ("an", "end")}


def reword(message: str) -> str:
    """Replaces the command's flags by keywords."""

    def replace(match: re.Match[str]) -> str:
        flag, noun = match[1] or "output", match[2] or ""
        if flag in POINTS:
            article, role = POINTS[flag]
            return role + noun if noun else f"{article} {role} point"
        return f"`{flag.replace('-', '_')}`{noun}"

    return re.sub(r"(?<![^\s(])(?:--([a-z]+(?:-[a-z]+)*)|-o)(?![\w/-]|\.\w)( point| index)?", replace, message)


class InputError(ValueError):
    """A bad argument, image or file. The message names the cause."""

    __module__ = "fmlbr"

    def __init__(self, message: str) -> None:
        super().__init__(reword(message))
