"""A 5 % response spectrum by pyrotd and by eqsig, each with its defaults and on one core."""

import json
import sys
import timeit

import eqsig
import numpy as np
import pyrotd

job = json.load(sys.stdin)
ground, dt_s, periods_s = np.array(job["g"]), job["dt_s"], np.array(job["periods_s"])
pyrotd.processes = 1
programs = {
    "pyrotd": lambda: pyrotd.calc_spec_accels(dt_s, ground, 1 / periods_s, 0.05).spec_accel,
    "eqsig": lambda: eqsig.sdof.pseudo_response_spectra(ground, dt_s, periods_s, 0.05)[2],
}
answers = {
    name: {"psa_g": program().tolist(), "seconds": min(timeit.repeat(program, number=1, repeat=10))}
    for name, program in programs.items()
}
print(json.dumps(answers))
