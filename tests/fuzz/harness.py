"""What the fuzzers share. Run one as `python tests/fuzz/fuzz_text.py -max_total_time=600`."""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["certify"]):
    from certify import kernel
    from certify.problem import limits
    from certify.reading import printing, text
    from certify.reading.formats import detection, gams, lp, mps, nl, smtlib

__all__ = ["detection", "fuzz", "gams", "kernel", "lp", "mps", "nl", "printing", "smtlib", "text"]

# Inputs just inside the real limits take seconds, which would leave few runs.
limits.MAX_DEGREE = 300
limits.MAX_TERMS = 3_000
limits.MAX_NUMBER_BITS = 2**16


def fuzz(read, seeds, words):
    """Call `read` on texts grown from the seeds and words, until it raises or hangs."""
    with tempfile.TemporaryDirectory() as folder:
        corpus, dictionary = Path(folder, "corpus"), Path(folder, "words")
        corpus.mkdir()
        for number, seed in enumerate(seeds):
            (corpus / str(number)).write_bytes(seed.encode())
        escaped = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in words)
        dictionary.write_text("".join(f'"{word}"\n' for word in escaped))
        options = ["-timeout=20", f"-dict={dictionary}", f"-artifact_prefix={tempfile.gettempdir()}/"]
        arguments = [sys.argv[0], *options, *sys.argv[1:], str(corpus)]
        atheris.Setup(arguments, lambda data: read(data.decode(errors="ignore")))
        atheris.Fuzz()
