"""Site response against pyStrata, OpenSees, SHAKE91 and closed forms."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from larzeh.io.profiles import read_profile
from larzeh.io.records.plain import PlainFormat
from larzeh.io.records.reader import read_motions
from larzeh.records.motion import Motion
from larzeh.records.simulation import Crust, simulate
from larzeh.records.spectra import response_spectrum
from larzeh.records.suite import DesignEarthquake
from larzeh.soil.curves import darendeli, elastic, menq, named_curve
from larzeh.soil.profile import Bedrock, Layer, Profile
from larzeh.soil.response import Analysis, respond
from larzeh.soil.shear_waves import transfer_functions
from validation.check import Check, relative
from validation.records import worst

DATA = Path(__file__).resolve().parents[1] / "tests" / "site_response" / "data"
PROFILES = ("stiff30", "ardabil40", "soft100")
RECORDS = ("rock/RSN1041_NORTHR_MTW000.AT2", "formats/GIL067.AT2")
PERIODS_S = np.geomspace(0.1, 5, 40)

PEER_RUNS = {
    "linear": ("Linear", "pyStrata 0.5.4", Analysis("linear", keep_layers=True)),
    "eql": ("Equivalent-linear", "pyStrata 0.5.4", Analysis("eql", keep_layers=True)),
    "iwan": ("Iwan, no viscosity,", "OpenSees 3.7.1", Analysis("iwan", keep_layers=True, viscous_damping=0)),
    "iwan_viscous": ("Iwan, 1% viscosity,", "OpenSees 3.7.1", Analysis("iwan", keep_layers=True)),
}


def checks(shared: Path | None) -> Iterator[Check]:
    yield from (model_curves(), one_layer(), transfer(), tiny_amplitude(synthetic_motion()))
    if shared is not None:
        yield from other_programs(shared)
        yield from shake91(shared)
        yield same_viscosity_at_tiny_amplitude(shared)
        yield default_damping_at_tiny_amplitude(shared)
        yield from halved_sublayers(shared)


def profile(name: str) -> Profile:
    return read_profile(DATA / f"profile_{name}.csv")


def record(shared: Path, name: str, pga_g: float) -> Motion:
    (motion,) = read_motions(shared / "data" / "records" / name)
    return motion.scaled(pga_g / motion.pga_g)


def synthetic_motion(pga_g: float = 0.3) -> Motion:
    motion = simulate(DesignEarthquake(6.5, 20), Crust(), pairs=1, seed=1)[0].motions[0]
    return motion.scaled(pga_g / motion.pga_g)


def model_curves() -> Check:
    pairs = {
        "darendeli01_pi0_ocr1_100kpa": darendeli(0, 100),
        "darendeli01_pi15_ocr1_100kpa": darendeli(15, 100),
        "darendeli01_pi30_ocr2_400kpa": darendeli(30, 400, ocr=2),
        "menq03_gravel_cu10_d5mm_100kpa": menq(100),
    }
    strain = np.logspace(-6, -2, 5)
    difference = max(
        worst([ours.g_gmax_at(strain), ours.damping_at(strain)], [table.g_gmax_at(strain), table.damping_at(strain)])
        for table, ours in zip(map(named_curve, pairs), pairs.values(), strict=True)
    )
    return relative("Darendeli and Menq curves, 4 soils", "pyStrata 0.5.4", difference, 0.005)


def one_layer() -> Check:
    """Surface / outcrop = 1 / (cos kH + i alpha sin kH)."""
    frequencies_hz = np.linspace(0.1, 25, 250)
    soil, rock = 200 * np.sqrt(np.sqrt(1 - 4 * 0.05**2) + 0.1j), 1000.0
    angle = 2 * np.pi * frequencies_hz / soil * 30
    exact = 1 / np.abs(np.cos(angle) + 1j * (18 * soil) / (22 * rock) * np.sin(angle))
    ours = transfer_functions(Profile((Layer(30, 200, 18, elastic(0.05)),), Bedrock(rock, 22, 0)), frequencies_hz)[0]
    return relative("Transfer function of one damped layer on rock", "the closed form", worst(ours, exact), 1e-9)


def transfer() -> Check:
    difference = max(
        worst(
            transfer_functions(profile(name), rows.freq_hz.to_numpy()),
            [rows.surface_over_outcrop, rows.surface_over_within],
        )
        for name, rows in pd.read_csv(DATA / "linear_transfer.csv").groupby("profile")
    )
    return relative("Transfer functions of 3 profiles", "pyStrata 0.5.4", difference, 0.001)


def tiny_amplitude(motion: Motion) -> Check:
    """With no damping in either but the rock's radiation, the two solvers solve one problem."""
    motion, undamped, differences = motion.scaled(1e-5 / motion.pga_g), elastic(0), []
    for name in PROFILES:
        soil = profile(name)
        linear = Profile(tuple(replace(each, curve=undamped) for each in soil.layers), replace(soil.bedrock, damping=0))
        ours = respond(soil, motion, Analysis("iwan", viscous_damping=0)).spectrum(PERIODS_S)
        differences.append(worst(ours, respond(linear, motion, Analysis("linear")).spectrum(PERIODS_S)))
    subject = "Nonlinear spectra at 0.00001 g with no material damping, 3 profiles, 0.1-5 s"
    return relative(subject, "the linear solution", max(differences), 0.03)


def viscous_column(soil: Profile, motion: Motion, damping_at_5_hz: float) -> Motion:
    """The exact linear response of Kelvin-Voigt layers, by carrying displacement and stress down from the surface."""
    length = 4 * motion.acceleration_g.size
    omega = 2 * np.pi * np.fft.rfftfreq(length, motion.dt_s)
    displacement, stress_over_omega = 1, 0
    for thickness_m, vs_m_s, density in zip(soil.thickness_m, soil.vs_m_s, soil.density_kg_m3, strict=True):
        velocity = vs_m_s * np.sqrt(1 + 1j * omega * damping_at_5_hz / (5 * np.pi))
        angle, impedance = omega * thickness_m / velocity, density * velocity
        displacement, stress_over_omega = (
            displacement * np.cos(angle) + stress_over_omega * np.sin(angle) / impedance,
            stress_over_omega * np.cos(angle) - displacement * np.sin(angle) * impedance,
        )
    outcrop = displacement + stress_over_omega / (1j * soil.bedrock.density_kg_m3 * soil.bedrock.vs_m_s)
    return replace(motion, acceleration_g=np.fft.irfft(np.fft.rfft(motion.acceleration_g, length) / outcrop))


def same_viscosity_at_tiny_amplitude(shared: Path) -> Check:
    differences = []
    for name in RECORDS:
        motion = record(shared, name, 1e-5)
        # The time-domain solver takes the record as straight between samples, so the exact solution is given that.
        fine_g = np.interp(np.arange(0, motion.duration_s, 0.0025), motion.times_s, motion.acceleration_g)
        for soil in map(profile, PROFILES):
            exact = viscous_column(soil, Motion(fine_g, 0.0025), Analysis.viscous_damping)
            differences.append(worst(respond(soil, motion).spectrum(PERIODS_S), response_spectrum(exact, PERIODS_S)))
    subject = "Default nonlinear spectra at 0.00001 g, 6 runs, 0.1-5 s"
    return relative(subject, "the exact linear solution with the same viscosity", max(differences), 0.01)


def default_damping_at_tiny_amplitude(shared: Path) -> Check:
    """Viscous damping grows with frequency and the curves' does not, so the defaults part at short periods."""
    ratios = np.array(
        [
            respond(soil, motion).spectrum(PERIODS_S) / respond(soil, motion, Analysis("linear")).spectrum(PERIODS_S)
            for soil in map(profile, PROFILES)
            for motion in (record(shared, name, 1e-5) for name in RECORDS)
        ]
    )
    measured = f"within {worst(ratios[:, PERIODS_S >= 0.2], 1):.1%} from 0.2 s, and {worst(ratios, 1):.1%} from 0.1 s"
    return Check(
        "Nonlinear spectra at 0.00001 g with each method's default damping, 6 runs", "the linear solution", measured
    )


def other_programs(shared: Path) -> Iterator[Check]:
    """Like with like: pyStrata's spectra were read at the record's own samples."""
    folder, keys = shared / "reference" / "site" / "checks", ["method", "profile", "record", "input_pga_g"]
    strains = pd.read_csv(folder / "peak_strain.csv").groupby(keys)
    spectral, strain = defaultdict(list), defaultdict(list)
    for case, rows in pd.read_csv(folder / "surface_spectra.csv").groupby(keys):
        method, name, file, pga_g = case
        response = respond(profile(name), record(shared, file, pga_g), PEER_RUNS[method][2])
        rows = rows[rows.period_s >= 0.1] if method.startswith("iwan") else rows
        ours = response_spectrum(response.surface, rows.period_s.to_numpy(), at_samples=True)
        spectral[method].append(worst(ours, rows.psa_g))
        strain[method].append(worst(response.peak_strain, strains.get_group(case).peak_strain))
    for method, (title, peer, analysis) in PEER_RUNS.items():
        nonlinear, runs = analysis.method == "iwan", len(spectral[method])
        subject = f"{title} surface spectra, {runs} runs, {0.1 if nonlinear else 0}-5 s"
        yield relative(subject, peer, max(spectral[method]), 0.02 if nonlinear else 0.01)
        yield relative(f"{title} peak strains, {runs} runs", peer, max(strain[method]), 0.05 if nonlinear else 0.01)


def shake91(shared: Path) -> Iterator[Check]:
    folder = shared / "reference" / "site" / "checks"
    (motion,) = read_motions(shared / "data" / "records" / "formats" / "DIAM.ACC", PlainFormat("g", 0.02))
    motion = replace(motion, acceleration_g=motion.acceleration_g[:1900]).scaled(0.1 / motion.pga_g)
    layers = folder / "shake91_example_layers.csv"
    response = respond(read_profile(layers), motion, Analysis("eql", keep_layers=True, strain_ratio=0.5))
    spectrum = pd.read_csv(folder / "shake91_example_spectrum.csv")
    ours = response_spectrum(response.surface, [0, *spectrum.period_s], at_samples=True)
    yield relative(
        "SHAKE91's example: surface PGA and spectrum", "SHAKE91", worst(ours, [0.19040, *spectrum.psa_g]), 0.01
    )
    difference = worst(response.peak_strain, pd.read_csv(layers).out_peak_strain.dropna())
    yield relative("SHAKE91's example: peak strains", "SHAKE91", difference, 0.01)


def halving_change(soil: Profile, motion: Motion, analysis: Analysis) -> float:
    default = respond(soil, motion, analysis)
    halved = default.profile.subdivided(np.full(len(default.profile.layers), 2))
    return worst(
        respond(halved, motion, replace(analysis, keep_layers=True)).spectrum(PERIODS_S), default.spectrum(PERIODS_S)
    )


def halved_sublayers(shared: Path) -> Iterator[Check]:
    motions = [record(shared, name, 0.32) for name in RECORDS]
    analyses = {"Iwan": Analysis(), "Iwan with MRDF": Analysis(unloading="mrdf"), "Equivalent-linear": Analysis("eql")}
    for title, analysis in analyses.items():
        change = max(halving_change(profile(name), motion, analysis) for name in PROFILES for motion in motions)
        yield relative(f"{title} spectra at 0.32 g, 6 runs, 0.1-5 s", "the same with sublayers halved", change, 0.05)
