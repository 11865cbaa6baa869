"""What holds for every format of model files."""

import gzip
import random
import re

import pytest
from model_samples import SAMPLES

from certify.problem.errors import InputError
from certify.reading.formats.detection import parse_other_format
from certify.reading.printing import pop_text
from certify.reading.sources import read_problem

SAVED = {
    "": lambda text: text.encode(),
    ".gz": lambda text: gzip.compress(text.encode()),
    ".windows": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    ".spaced": lambda text: ("\n" + text.replace("\n", " \n\n").rstrip()).encode("utf-8-sig"),
}


@pytest.mark.parametrize("extension", SAMPLES)
@pytest.mark.parametrize("way", SAVED)
def test_however_it_is_saved_and_named(extension, way, tmp_path):
    path = tmp_path / f"model{extension}{way}"
    path.write_bytes(SAVED[way](SAMPLES[extension]))
    assert read_problem(path) == parse_other_format(SAMPLES[extension], f"model{extension}")


@pytest.mark.parametrize("extension", SAMPLES)
def test_a_file_that_is_cut_short_is_refused(extension):
    lines = SAMPLES[extension].partition("(get-model)")[0].splitlines(keepends=True)
    for count in range(len(lines)):
        with pytest.raises(InputError):
            parse_other_format("".join(lines[:count]), f"model{extension}")


@pytest.mark.parametrize("extension", SAMPLES)
def test_a_damaged_file_is_refused_with_a_place_or_reads_back(extension):
    words = re.findall(r"\s+|\w+|.", SAMPLES[extension])
    for seed in range(300):
        rng, damaged = random.Random(seed), list(words)
        for _ in range(rng.randint(1, 2)):
            damaged[rng.randrange(len(words))] = rng.choice(
                ["", "0", "-", "²", "1e99", *rng.sample(words, 5)]
            )
        try:
            problem = parse_other_format("".join(damaged), f"model{extension}")
        except InputError as error:
            assert re.match(r"model\.\w+, line \d+", str(error))
        else:
            assert read_problem(pop_text(problem)).same_as(problem)
