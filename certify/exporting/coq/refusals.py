"""Why a certificate, or a part of it, has no proof in Coq."""

from ...problem.errors import InputError

OTHER_FORMAT = "`--to python` exports a checker for this certificate"


class OutOfReach(InputError):
    """If it concerns only one of two bounds, the other is still exported."""

    def __init__(self, reason: str, advice: str = OTHER_FORMAT) -> None:
        super().__init__(f"cannot export to Coq: {reason}; {advice}")
        self.reason = reason
