"""An equivalent-linear column by pyStrata, with its default stopping rule and a record padded to twice its length."""

import json
import sys
import timeit

import numpy as np
import pystrata
from pystrata.site import Layer, NonlinearProperty, Profile, SoilType

job = json.load(sys.stdin)


def soil_layer(layer):
    modulus = NonlinearProperty("", layer["strain"], layer["g_gmax"], "mod_reduc")
    damping = NonlinearProperty("", layer["damping_strain"], layer["damping"], "damping")
    return Layer(SoilType("", layer["unit_weight_kn_m3"], modulus, damping), layer["thickness_m"], layer["vs_m_s"])


rock = job["rock"]
half_space = Layer(SoilType("", rock["unit_weight_kn_m3"], None, rock["damping"]), 0, rock["vs_m_s"])
profile = Profile([*map(soil_layer, job["layers"]), half_space])
length = 2 ** int(np.ceil(np.log2(2 * len(job["g"]))))


def solve():
    motion = pystrata.motion.TimeSeriesMotion("", "", job["dt_s"], job["g"], fa_length=length)
    calculator = pystrata.propagation.EquivalentLinearCalculator()
    base = profile.location("outcrop", index=-1)
    calculator(motion, profile, base)
    return motion.calc_time_series(calculator.calc_accel_tf(base, profile.location("outcrop", index=0)))


surface_g = solve()
seconds = min(timeit.repeat(solve, number=1, repeat=10))
strains = [float(layer.strain_max) for layer in profile[:-1]]
print(json.dumps({"surface_g": surface_g.tolist(), "dt_s": job["dt_s"], "peak_strain": strains, "seconds": seconds}))
