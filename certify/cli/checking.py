"""The commands that start from a certificate."""

import json
import sys
from argparse import Namespace
from pathlib import Path

from .. import api
from ..exporting.display.summary import summary
from ..exporting.programs.summary import summary as program_summary
from ..files import check_writable
from ..found import Found
from ..kernel import CertificateError
from ..problem.errors import InputError


def verify(options: Namespace) -> int:
    problem = None
    if options.problem is not None:
        problem = api.stated(options.problem, options.where)
    elif options.where:
        raise InputError("--where is part of --problem, which is missing")
    codes, reports = set(), []
    for name in options.certificates:
        report: dict[str, object]
        try:
            result = api.verify(_source(name), problem, time_limit=options.time_limit)
        except TimeoutError as error:
            codes.add(3)
            report = {"valid": False, "status": "undecided", "reason": str(error)}
            print(f"{name}: UNDECIDED: {error}", file=sys.stderr)
        except (CertificateError, InputError) as error:
            invalid = isinstance(error, CertificateError)
            codes.add(1 if invalid else 2)
            report = {"valid": False, "status": "invalid" if invalid else "error", "reason": str(error)}
            print(f"{name}: INVALID: {error}" if invalid else f"error: {error}", file=sys.stderr)
        else:
            codes.add(3 if result.assumptions else 0)
            report = {"valid": True} | (result.to_json() if options.json else {})
            if not options.json:
                print(f"{name}: valid{' under an assumption' * bool(result.assumptions)}")
                if isinstance(result, Found):
                    print(program_summary(result, options.verbose))
                else:
                    print(summary(result, complete=options.verbose, with_rules=True))
        reports.append({"file": name} | report)
    if options.json:
        single = reports[0] if len(reports) == 1 else {"valid": all(report["valid"] for report in reports)}
        print(json.dumps(single | {"certificates": reports}))
    return min(codes - {0}, default=0)


def _source(name: str) -> Path | str:
    return name if name == "-" else Path(name)


def export(options: Namespace) -> int:
    if options.output is None and options.to != "text":
        raise InputError(f"an export to {options.to} needs -o PATH, or -o - for standard output")
    path = None if options.output == "-" else options.output
    if path:
        check_writable(path, inputs=[options.certificate])
    result = api.verify(_source(options.certificate))
    content = api.export(result, options.to, path, title=options.title, fragment=options.fragment)
    if path:
        print(f"wrote {path}", *(f"conditional: it assumes that {a}" for a in result.assumptions), sep="\n")
    else:
        sys.stdout.buffer.write(content if isinstance(content, bytes) else content.encode())
    if options.to == "coq" and isinstance(content, str):
        from ..exporting.coq import caveats

        for caveat in caveats(content):
            print(f"note: {caveat}", file=sys.stderr)
    return 3 if result.assumptions else 0
