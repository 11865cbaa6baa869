"""Errors that are the input's fault. The command line prints them and exits 2."""


class InputError(ValueError):
    """The input cannot be used; the message names the cause and the place."""


class LimitError(InputError):
    """The input is past one of the limits in `limits.py`."""
