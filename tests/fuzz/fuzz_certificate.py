"""The kernel raises nothing but CertificateError."""

import json
import re
from contextlib import suppress
from pathlib import Path

from harness import fuzz, kernel

GOLDEN = sorted((Path(__file__).parents[1] / "golden").glob("*.json"))
SEEDS = [json.dumps(json.loads(path.read_text()), separators=(",", ":")) for path in GOLDEN]
WORDS = [*sorted(set(re.findall(r'"[a-z_ ]+"', "".join(SEEDS)))), "null", "true", "[]", "{}", '"0"', '"-1"']


def read(source):
    with suppress(kernel.CertificateError):
        kernel.check(kernel.loads(source))


if __name__ == "__main__":
    fuzz(read, SEEDS, WORDS)
