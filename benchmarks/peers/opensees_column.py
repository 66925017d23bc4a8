"""The Iwan column in OpenSees: lumped masses, parallel elastic-perfectly-plastic springs and a base dashpot."""

import json
import sys
import tempfile
import time
from itertools import count
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

GRAVITY = 9.80665
STEP_S = 0.001

job = json.load(sys.stdin)
layers, rock = job["layers"], job["rock"]
base, anchor = len(layers), len(layers) + 1
beta = job["viscous_damping"] / (5 * np.pi)
densities = np.array([layer["unit_weight_kn_m3"] for layer in layers]) * 1000 / GRAVITY
thicknesses = np.array([layer["thickness_m"] for layer in layers])
half_masses = densities * thicknesses / 2

ops.model("basic", "-ndm", 1, "-ndf", 1)
for node, mass in enumerate(np.append(half_masses, 0) + np.append(0, half_masses)):
    ops.node(node, 0.0, "-mass", float(mass))
ops.node(anchor, 0.0)
ops.fix(anchor, 1)

tags = count(1)


def material(kind, *values):
    tag = next(tags)
    ops.uniaxialMaterial(kind, tag, *values)
    return tag


for top, (layer, density, thickness) in enumerate(zip(layers, densities.tolist(), thicknesses.tolist(), strict=True)):
    stiffness = density * layer["vs_m_s"] ** 2 / thickness
    springs = zip(layer["stiffness"], layer["slip_strain"], strict=True)
    parts = [material("ElasticPP", share * stiffness, slip * thickness) for share, slip in springs]
    parts.append(material("Elastic", 0.0, beta * stiffness))
    ops.element("zeroLength", top + 1, top + 1, top, "-mat", material("Parallel", *parts), "-dir", 1)
dashpot = material("Elastic", 0.0, rock["unit_weight_kn_m3"] * 1000 / GRAVITY * rock["vs_m_s"])
ops.element("zeroLength", anchor, anchor, base, "-mat", dashpot, "-dir", 1)

ops.timeSeries("Path", 1, "-dt", job["dt_s"], "-values", *job["g"], "-factor", GRAVITY)
ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
ops.constraints("Plain")
ops.numberer("Plain")
ops.system("BandSPD")
ops.test("NormDispIncr", 1e-10, 50)
ops.algorithm("Newton")
ops.integrator("Newmark", 0.5, 0.25)
ops.analysis("Transient")

with tempfile.TemporaryDirectory() as folder:
    surface, envelope = Path(folder) / "surface.txt", Path(folder) / "envelope.txt"
    ops.recorder("Node", "-file", str(surface), "-timeSeries", 1, "-node", 0, "-dof", 1, "accel")
    ops.recorder("EnvelopeElement", "-file", str(envelope), "-ele", *range(1, anchor), "deformation")
    start = time.perf_counter()
    if ops.analyze(round((len(job["g"]) - 1) * job["dt_s"] / STEP_S), STEP_S):
        sys.exit("OpenSees did not converge.")
    seconds = time.perf_counter() - start
    ops.wipe()
    answer = {
        "surface_g": (np.loadtxt(surface) / GRAVITY).tolist(),
        "peak_strain": (np.loadtxt(envelope)[2] / thicknesses).tolist(),
    }
print(json.dumps(answer | {"dt_s": STEP_S, "seconds": seconds}))
