"""The readers of LP, MPS, .nl and SMT-LIB raise nothing but InputError."""

import sys
from contextlib import suppress
from pathlib import Path

from harness import detection, fuzz

from certify.problem.errors import InputError

sys.path.append(str(Path(__file__).parents[1]))
from model_samples import SAMPLES

WORDS = ["Binary\n", "Semi\n", " -> ", " SC ", " BV ", "QMATRIX\n", "INDICATORS\n", "o54\n", "o5\n", "(xor "]


def read(source):
    for extension in SAMPLES:
        with suppress(InputError):
            detection.parse_other_format(source, f"model{extension}")


if __name__ == "__main__":
    fuzz(read, SAMPLES.values(), WORDS)
