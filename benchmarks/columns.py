"""A 40 m soil column under two records at 0.32 g: nonlinear against OpenSees, equivalent-linear against pyStrata."""

from functools import partial

from benchmarks.harness import SHARED, best_seconds, report, run_peer
from larzeh.records.motion import Motion
from larzeh.records.spectra import response_spectrum
from larzeh.soil.iwan import Springs
from larzeh.soil.response import Analysis, respond
from validation.records import worst
from validation.site_response import PERIODS_S, RECORDS, profile, record

# The analysis, the peer and its script, how closely spectra and strains must agree, and the speed-up wanted.
JOBS = {
    "Nonlinear column": (Analysis("iwan", keep_layers=True), "OpenSees", "opensees_column.py", 0.02, 50),
    "Equivalent-linear column": (Analysis("eql", keep_layers=True), "pyStrata", "pystrata_column.py", 0.01, 5),
}


def main() -> None:
    soil = profile("ardabil40")
    layers = [
        {key: getattr(layer, key) for key in ("thickness_m", "vs_m_s", "unit_weight_kn_m3")}
        | {key: getattr(layer.curve, key).tolist() for key in ("strain", "g_gmax", "damping_strain", "damping")}
        | {key: values.tolist() for key, values in vars(Springs.from_curve(layer.curve)).items()}
        for layer in soil.layers
    ]
    for title, (analysis, peer, script, tolerance, target) in JOBS.items():
        for name in RECORDS:
            motion = record(SHARED, name, 0.32)
            job = {"layers": layers, "rock": vars(soil.bedrock), "viscous_damping": analysis.viscous_damping}
            theirs = run_peer("site", script, job | {"g": motion.acceleration_g.tolist(), "dt_s": motion.dt_s})
            ours = respond(soil, motion, analysis)
            surfaces = ours.surface, Motion(theirs["surface_g"], theirs["dt_s"])
            difference = max(
                worst(*(response_spectrum(surface, PERIODS_S) for surface in surfaces)),
                worst(ours.peak_strain, theirs["peak_strain"]),
            )
            if difference > tolerance:
                raise SystemExit(f"{title}: larzeh and {peer} differ by {difference:.1%}.")
            seconds = best_seconds(partial(respond, soil, motion, analysis), repeats=20)
            ratio = theirs["seconds"] / seconds
            report(
                f"{title}, {motion.acceleration_g.size:,} points",
                f"{1000 * seconds:.1f} ms against {1000 * theirs['seconds']:,.0f} ms for {peer}: {ratio:.1f}x; "
                f"spectra and strains within {difference:.2%}",
                f"{target}x",
                ratio >= target,
            )


if __name__ == "__main__":
    main()
