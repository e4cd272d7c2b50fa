"""The error that the C++ raises, which it finds here by name."""


class InputError(ValueError):
    """A bad argument, image or file. The message names the cause."""

    __module__ = "fmlbr"
