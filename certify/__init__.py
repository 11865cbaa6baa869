"""Exact, independently checkable bounds for polynomial optimization."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .api import bound, critical_values, export, plot, prove, relax, upper, verify
    from .kernel import CertificateError
    from .problem.errors import InputError
    from .result import Result

__all__ = [
    "CertificateError",
    "InputError",
    "Result",
    "bound",
    "critical_values",
    "export",
    "plot",
    "prove",
    "relax",
    "upper",
    "verify",
]

_HOMES = {"CertificateError": "kernel", "InputError": "problem.errors", "Result": "result"}


def __getattr__(name: str) -> object:
    # Lazy, so that importing the kernel loads nothing untrusted, and commands start fast.
    if name not in __all__:
        raise AttributeError(f"module 'certify' has no attribute {name!r}")
    return getattr(importlib.import_module(f"certify.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
