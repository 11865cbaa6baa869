import os
import signal

import pytest

from certify.search.strategy import processes

# Tests run side by side; BLAS threads would only compete.
os.environ.update(dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1"))
os.environ["CERTIFY_RAISE_BUGS"] = "1"
# A shell starts background jobs with Ctrl-C ignored, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def forked_workers(monkeypatch):
    """A patch reaches a worker only through a direct fork, which the runner's own threads would rule out."""
    if not processes.HAS_FORK:
        pytest.skip("the patch must reach a forked process")
    monkeypatch.setattr(processes, "can_fork", lambda: True)
