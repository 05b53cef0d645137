"""Time and memory for a large shell model: python benchmarks/own_model.py [--sizes 0.25 0.5 1]

Size 1 is a grillage of 200,000 four-node shells with over 500 welds, 10 load cases and a history of
100,000 samples of noise, in which each load case moves by itself. CalculiX solves one part of it,
and that part's results are repeated, each time with other factors, in a text file of its format.
The peer is the parser's own time for that file.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from shell_models import Shells, divided

STEPS, SAMPLES, PARTS = 10, 100_000, 16


def part(folder):
    """Four by four bays: a 10 mm deck on 8 mm webs, in elements of 8 mm."""
    model, lines = Shells("S4"), [0, 104, 376, 648, 752]
    deck, deep = divided(8, *lines), divided(8, -56, 0)
    model.patch(lambda x, y: (x, y, 0), deck, deck, 10)
    for at in lines[1:-1]:
        model.patch(lambda x, z, at=at: (x, at, z), deck, deep, 8)
        model.patch(lambda y, z, at=at: (at, y, z), deck, deep, 8)
    model.hold(lambda x, y, z: x == 0)
    random = np.random.default_rng(1)
    for step in range(STEPS):
        axis, at = step % 2, [752, 752, 648, 648, 376, 376, 240, 104, 512, 0][step]
        model.step(
            (
                lambda *p, a=axis, at=at: p[a] == at and p[2] == 0,
                random.normal(size=3) * [40, 20, 2],
            )
        )
    return model.solve(folder / "part")


def repeated(source, target, count):
    """The lines of a .frd file, with each block's rows once for each of the parts."""
    random, rows, head = np.random.default_rng(2), [], ""
    factors = np.ones(count)
    with source.open() as given, target.open("w") as file:
        for line in given:
            if line.startswith((" -1", " -2")):
                rows.append(line)
            elif line.startswith(" -3"):
                file.writelines(copies(head, rows, factors))
                file.write(line)
                rows = []
            elif line.startswith(("    2C", "    3C", "  100C")):
                head = line[:6]
                file.write(f"{line[:24]}{int(line[24:36]) * count:12}{line[36:]}")
            else:
                file.write(line)
                if line.startswith(" -4  DISP"):  # the first block of a step
                    factors = random.uniform(0.3, 1, count)


def copies(head, rows, factors):
    count = len(factors)
    if head == "    3C":
        for copy, row in ((copy, row) for copy in range(count) for row in rows):
            numbers = [int(word) + 100_000 * (copy + 10) for word in row[3:].split()]
            rest = row[13:] if row[2] == "1" else "".join(f"{n:10}" for n in numbers[1:]) + "\n"
            yield f"{row[:3]}{numbers[0]:10}{rest}"
        return
    numbers = np.array([int(row[3:13]) for row in rows])
    values = np.array([[float(r[i : i + 12]) for i in range(13, len(r) - 1, 12)] for r in rows])
    form = (" -1%10d" + "%12.5E" * values.shape[1] + "\n") * len(rows)
    for copy in range(count):
        place = np.array([copy % 6, copy // 6, 0]) * 800
        own = values + place if head == "    2C" else values * factors[copy]
        yield form % tuple(np.column_stack([numbers + 100_000 * (copy + 10), own]).ravel().tolist())


def measured(*words):
    """CPU seconds, seconds, peak GB and the output of a program."""
    start = time.perf_counter()
    with tempfile.TemporaryFile() as output:
        child = subprocess.Popen([sys.executable, *words], stdout=output, stderr=subprocess.DEVNULL)
        _, status, used = os.wait4(child.pid, 0)
        assert status == 0, words
        output.seek(0)
        spent = used.ru_utime + used.ru_stime
        return spent, time.perf_counter() - start, used.ru_maxrss / 1e6, output.read()


def prepared(folder, size):
    frd, case = folder / f"model_{size:g}.frd", folder / f"model_{size:g}.toml"
    if not (folder / "part.frd").exists():
        part(folder)
        names = ",".join(f"step_{n + 1}" for n in range(STEPS))
        noise = np.random.default_rng(3).normal(size=(SAMPLES, STEPS)) / 3
        np.savetxt(folder / "history.csv", noise, "%.4f", ",", header=names, comments="")
    if not frd.exists():
        repeated(folder / "part.frd", frd, round(PARTS * size))
    case.write_text(
        f'[source]\nfile = "{frd.name}"\n[load.history]\nfile = "history.csv"\n'
        '[fatigue]\nrequired_repeats = 100\n[check]\ncode = "iiw"\n'
    )
    return frd, case


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=float, nargs="+", default=[0.25, 0.5, 1])
    parser.add_argument("--folder", type=Path, help="Keep the files here.")
    options = parser.parse_args()
    print("| Shells | Welds | File, MB | CPU, s | Clock, s | Memory, GB | Over the parser's CPU |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for size in options.sizes:
            frd, case = prepared(options.folder or Path(scratch), size)
            cpu, clock, memory, output = measured("-m", "weldstress", "run", str(case), "--json")
            result = json.loads(output)
            peer = measured("-c", PEER, str(frd))[0]
            print(
                f"| {result['model']['elements']:,} | {len(result['welds'])} | "
                f"{frd.stat().st_size / 1e6:.0f} | {cpu:.0f} | {clock:.0f} | {memory:.1f} | "
                f"{cpu / peer:.1f} |",
                flush=True,
            )


PEER = """
import sys, pyvista_frd
reader = pyvista_frd.FRDReader(sys.argv[1])
for step in range(reader.number_time_points):
    reader.set_active_time_point(step)
    reader.read()
"""

if __name__ == "__main__":
    main()
