"""Run the named benchmarks, or all, each in a fresh process so that its peak memory is its own."""

import subprocess
import sys

NAMES = (
    "start_up",
    "dense_quartics",
    "sparse_chains",
    "sharp_claims",
    "elementary_functions",
    "linear_programs",
    "against_scip",
    "semidefinite_programs",
    "geometric_programming",
    "density_bounds",
    "groebner_bases",
    "audit_throughput",
)

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"no benchmark is named {min(unknown)}; choose from {', '.join(NAMES)}")
for name in sys.argv[1:] or NAMES:
    print(f"\n## {name}\n", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
