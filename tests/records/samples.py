"""Small accelerogram files in each format, made from one known signal."""

import numpy as np

TIMES_S = np.arange(400) * 0.01
SIGNAL_G = np.round(0.25 * np.sin(2 * np.pi * 1.5 * TIMES_S) * np.exp(-((TIMES_S - 1.5) ** 2)), 6)

PEER_COUNTS = ("NPTS=  {count}, DT=   .0100 SEC,", "{count}    0.0100    NPTS, DT", "NPTS=  {count}, DT= .01000 SEC")


def rows_of(values, per_line, form="{:15.7E}"):
    return "".join("".join(map(form.format, values[i : i + per_line])) + "\n" for i in range(0, len(values), per_line))


def peer(values=SIGNAL_G, component="090", station="Hill", style=0, quantity="ACCELERATION TIME SERIES IN UNITS OF G"):
    counts = PEER_COUNTS[style].format(count=len(values))
    return f"PEER RECORD\nTest, Iran, 1/1/2000, {station}, {component}\n{quantity}\n{counts}\n{rows_of(values, 5)}"


def bhrc(scales=(1, 0.5, 2)):
    blocks = []
    for name, scale in zip(("L1", "V2", "T3"), scales, strict=True):
        header = [""] * 27
        header[0], header[6], header[7] = "* VOL1DS FILE:  1000/01", f"COMP {name}", "Hill                      Station"
        header[9] = "INSTR PERIOD =  .019 SEC   DAMPING =  .640"
        header[10], header[11] = "NO. OF POINTS =    400      DURATION =   4.000", "UNITS ARE SECONDS AND G/10"
        header[21] = "  .100000E+03  .000000E+00"
        blocks.append("\n".join(header) + "\n" + rows_of(10 * scale * SIGNAL_G, 10, "{:13.5E}") + "/&\n")
    return "".join(blocks)


def esm(kind="ACCELERATION"):
    header = "EVENT_NAME: TEST\nPROCESSING: manual: filtered\nSAMPLING_INTERVAL_S: 0.010000\nNDATA: 400\nSTREAM: HNZ\n"
    return f"{header}UNITS: cm/s^2\nDATA_TYPE: {kind}\nUSER1: \n{rows_of(980.665 * SIGNAL_G, 1, '{:.6f}')}"


def timed(separator=",", header="", values=SIGNAL_G):
    return header + "".join(f"{time:.2f}{separator}{value:.6f}\n" for time, value in zip(TIMES_S, values, strict=True))


def saved(folder, text, name="record.txt", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name
