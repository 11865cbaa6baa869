"""Exact, independently checkable proofs of inequalities and bounds on optima."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .api import bound, critical_values, export, find, plot, prove, relax, upper, verify
    from .auditing.repairing.results import Repair
    from .auditing.repairing.run import repair
    from .auditing.results import AuditedClaim
    from .auditing.run import Audit, audit
    from .found import Found
    from .kernel import CertificateError
    from .problem.errors import InputError
    from .result import Result

__all__ = [
    "Audit",
    "AuditedClaim",
    "CertificateError",
    "Found",
    "InputError",
    "Repair",
    "Result",
    "audit",
    "bound",
    "critical_values",
    "export",
    "find",
    "plot",
    "prove",
    "relax",
    "repair",
    "upper",
    "verify",
]

_HOMES = {
    "CertificateError": "kernel",
    "InputError": "problem.errors",
    "Result": "result",
    "Found": "found",
    "Audit": "auditing.run",
    "AuditedClaim": "auditing.results",
    "audit": "auditing.run",
    "Repair": "auditing.repairing.results",
    "repair": "auditing.repairing.run",
}


def __getattr__(name: str) -> object:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("certify-poly")
    # Lazy, so that importing the kernel loads nothing untrusted, and commands start fast.
    if name not in __all__:
        raise AttributeError(f"module 'certify' has no attribute {name!r}")
    return getattr(importlib.import_module(f"certify.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
