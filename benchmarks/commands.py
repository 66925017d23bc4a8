"""Whole commands, timed as a user feels them."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import larzeh
from benchmarks.harness import best_seconds, report

PARCEL = (
    "id,importance,storeys,length_m,measures,trench,mechanism,fault_length_km,fault_width_km,slip_mm_yr,b,mmax\n"
    "1,medium,6,30,general,none,reverse,58,22,0.5,1.0,7.2\n"
)


def main() -> None:
    compileall.compile_dir(Path(larzeh.__file__).parent, quiet=1)  # as pip does when it installs
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "parcel.csv").write_text(PARCEL, encoding="utf-8")
        environment = os.environ | {"NUMBA_CACHE_DIR": str(Path(folder) / "kernels")}

        def run(command: str) -> float:
            start = time.perf_counter()
            arguments = [sys.executable, "-m", "larzeh", *command.split()]
            subprocess.run(arguments, cwd=folder, env=environment, check=True, capture_output=True)
            return time.perf_counter() - start

        limits_s = {"--help": 0.3, "spectrum --city Tehran --soil II": 1.5, "parcel parcel.csv": 1.5}
        for command, limit_s in limits_s.items():
            seconds = best_seconds(lambda command=command: run(command))
            report(f"`larzeh {command}`", f"{seconds:.2f} s", f"{limit_s:g} s", seconds < limit_s)
        cold_s, warm_s = run("demo"), run("demo")
        report("`larzeh demo`, warm, with figures", f"{warm_s:.0f} s", "45 s", warm_s < 45)
        report("Compiling, on the first `larzeh demo`", f"{cold_s - warm_s:.0f} s more", "40 s", cold_s - warm_s < 40)
        run("example ardabil-spectrum")
        seconds = run("run ardabil-spectrum")
        report("`larzeh run ardabil-spectrum`, warm, with its report", f"{seconds:.0f} s", "30 s", seconds < 30)


if __name__ == "__main__":
    main()
