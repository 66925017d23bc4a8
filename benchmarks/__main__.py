"""Runs every benchmark, each in a process of its own so that its peak memory is its own."""

import pkgutil
import subprocess
import sys
from pathlib import Path

NOT_JOBS = {"__main__", "harness"}

jobs = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]) if module.name not in NOT_JOBS]
print("| Job | Measured | Target | |\n|---|---|---|---|", flush=True)
failed = [job for job in jobs if subprocess.run([sys.executable, "-m", f"benchmarks.{job}"]).returncode]
if failed:
    sys.exit("These did not finish: " + ", ".join(failed))
