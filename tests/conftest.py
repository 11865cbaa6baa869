import os

# Tests run side by side; BLAS threads would only compete.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
