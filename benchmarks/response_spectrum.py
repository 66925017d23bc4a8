"""A response spectrum at 100 periods, against the faster of pyrotd and eqsig."""

from functools import partial

import numpy as np

from benchmarks.harness import SHARED, best_seconds, report, run_peer
from larzeh.records.spectra import response_spectrum
from validation.records import worst
from validation.site_response import RECORDS, record

PERIODS_S = np.geomspace(0.01, 10, 100)
TARGET = 10


def main() -> None:
    for name in RECORDS:
        motion = record(SHARED, name, 0.32)
        job = {"g": motion.acceleration_g.tolist(), "dt_s": motion.dt_s, "periods_s": PERIODS_S.tolist()}
        peers = run_peer("site", "response_spectra.py", job)
        ours = response_spectrum(motion, PERIODS_S)
        # The peers miss peaks between samples at short periods, and pyrotd wraps round at long ones.
        comparable = (20 * motion.dt_s <= PERIODS_S) & (PERIODS_S <= 2)
        difference = max(worst(ours[comparable], np.array(peer["psa_g"])[comparable]) for peer in peers.values())
        if difference > 0.03:
            raise SystemExit(f"The spectra of {name} differ by {difference:.1%}.")
        seconds = best_seconds(partial(response_spectrum, motion, PERIODS_S), repeats=50)
        ratio = min(peer["seconds"] for peer in peers.values()) / seconds
        timings = " and ".join(f"{1000 * peer['seconds']:.0f} ms for {key}" for key, peer in peers.items())
        report(
            f"Response spectrum, 100 periods, {motion.acceleration_g.size:,} points",
            f"{1000 * seconds:.2f} ms against {timings}: {ratio:.1f}x; within {difference:.1%} from 20 steps to 2 s",
            f"{TARGET}x the faster",
            ratio >= TARGET,
        )


if __name__ == "__main__":
    main()
