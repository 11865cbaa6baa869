"""The trusted part: it checks a certificate in exact arithmetic, as `docs/certificate-format.md` says."""

from .claims import FORMAT, VERSION, Verdict, check, combine, with_domain
from .data import CertificateError, Json, loads
from .theorem import conclusion

__all__ = [
    "FORMAT",
    "VERSION",
    "CertificateError",
    "Json",
    "Verdict",
    "check",
    "combine",
    "conclusion",
    "loads",
    "with_domain",
]
