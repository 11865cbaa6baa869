"""The program."""

from __future__ import annotations

import gzip
import json
import sys
import zlib
from collections.abc import Sequence

from .arithmetic import LEAST_WORK, MAX_FILE_BYTES, MAX_WORK, Json, Refused, Work, need
from .claims import LATER_PROBLEMS, LATER_VERBS, conclusion, problem_from
from .reading import fields, typed
from .steps import Steps


def without_repeats(pairs: list[tuple[str, Json]]) -> Json:
    need(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


def check(text: str) -> tuple[str, list[str]]:
    """The theorem that a certificate proves, and the assumptions it rests on. Raises Refused otherwise."""
    is_own = "".join(text.split()) == "".join(CERTIFICATE.split())
    Work.done, Work.limit = 0, MAX_WORK if is_own else min(MAX_WORK, LEAST_WORK + len(text) ** 2 // 2)
    try:
        data = json.loads(text, object_pairs_hook=without_repeats)
    except ValueError as error:
        raise Refused(f"not JSON: {error}") from None
    keys = "format version problem claim proof" + " domain" * ("domain" in typed(data, dict))
    name, version, problem, *_ = fields(data, keys)
    need(name == "certify-certificate" and typed(version, int) in (1, 2), "unknown format or version")
    steps = Steps(version)
    if typed(problem, dict).get("sense") == "find":
        return steps.later(LATER_VERBS, "find")(data, steps), []
    if "graph" in problem:
        problem = steps.later(LATER_PROBLEMS, "graph")(data, steps)
    else:
        need("domain" not in data, "only a statement has a domain")
        problem = problem_from(problem, steps)
    return (
        f"{problem.setting}\nThen {conclusion(data['claim'], data['proof'], problem, steps)}",
        steps.assumptions,
    )


def main(arguments: Sequence[str]) -> int:
    if len(arguments) > 1 or any(argument.startswith("-") for argument in arguments):
        print("usage: python THIS_FILE [CERT.json]    (by default, the certificate in this file)")
        print("Nothing was checked. Exit status: 0 proved, 1 not proved, 2 usage, 3 conditional.")
        return 2
    try:
        if arguments:
            with (gzip.open if arguments[0].endswith(".gz") else open)(arguments[0], "rb") as file:
                text = file.read(MAX_FILE_BYTES).decode()
                need(not file.read(1), "the file is past the limit")
        theorem, assumptions = check(text if arguments else CERTIFICATE)
    except (Refused, OSError, EOFError, zlib.error, UnicodeError, RecursionError, MemoryError) as error:
        print(f"NOT PROVED: {error}")
        return 1
    print(theorem)
    for assumption in assumptions:
        print(f"ASSUMING that {assumption}.")
    print("CONDITIONAL: proved only under what is assumed above." if assumptions else "PROVED.")
    return 3 if assumptions else 0


# ---- The certificate: JSON data, never run. Change the claim, and the check fails unless it still follows.

CERTIFICATE = r"""
"""

if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    sys.exit(main(sys.argv[1:]))
