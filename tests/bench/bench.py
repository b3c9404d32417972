"""bench.py BUILD [table|scale|rounds]: eigenshim beside NumPy and SciPy, as ratios from one run."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import baseline
import numpy as np
from baseline import Array
from frames import frame_times

MAGNET = Path("assets/magnets/open-0.5t.ini")
MAP = Path("assets/magnets/open-0.5t.map.csv")
FRAME = 1 / 60
MB = 1e6

Timing = tuple[float, float]


class Product:
    """Runs the program and the probe in a folder, with a cache of its own."""

    def __init__(self, build: Path, folder: Path) -> None:
        self.program, self.probe_path = str(build.resolve() / "eigenshim"), str(build.resolve() / "probe")
        self.folder = folder
        for variable in ("XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"):
            os.environ[variable] = str(folder / variable)

    def run(self, *words: object) -> str:
        return subprocess.run([self.program, *map(str, words)], check=True, capture_output=True, text=True).stdout

    def probe(self, *words: object) -> Timing:
        seconds, check = subprocess.check_output([self.probe_path, *map(str, words)]).split()
        return float(seconds), float(check)

    def process(self, *words: object, cold: bool = False) -> Timing:
        if cold:
            shutil.rmtree(os.environ["XDG_CACHE_HOME"], ignore_errors=True)
        return self.probe("process", self.program, *words)

    def job(self, name: str, magnet: Path, field_map: Path) -> Path:
        job = self.folder / f"{name}.shim"
        self.run("new", job, "--magnet", magnet)
        self.run("measure", job, field_map)
        return job


def median_of(runs: int, work: Callable[[], Timing]) -> Timing:
    return sorted(work() for _ in range(runs))[runs // 2]


def timed(work: Callable[[], float]) -> Timing:
    start = time.perf_counter()
    check = work()
    return time.perf_counter() - start, check


def read_map() -> tuple[Array, Array]:
    table = np.loadtxt(MAP, delimiter=",", skiprows=1)
    return table[:, :3] * 1e-3, table[:, 3]


def row(work: str, ours: float, beside: float, goal: float, peak: float = 0, most: float = 0) -> None:
    met = beside / ours >= goal and peak <= most * MB
    memory = f"{peak / MB:.0f} ({most:.0f})" if most else ""
    print(
        f"{work:<34}{ours * 1e3:>10.3f}{beside * 1e3:>11.2f}{beside / ours:>8.1f}{goal:>6g}{memory:>12}"
        f"  {'met' if met else 'MISSED'}",
        flush=True,
    )


def agree(what: str, ours: float, theirs: float, tolerance: float) -> None:
    if abs(ours / theirs - 1) > tolerance:
        sys.exit(f"{what}: {ours} against the baseline's {theirs}, so the times are not of the same work")


def table(product: Product) -> None:
    points, field = read_map()
    job = product.job("table", MAGNET, MAP)
    print(f"{'Work':<34}{'ours, ms':>10}{'beside, ms':>11}{'ratio':>8}{'goal':>6}{'MB (goal)':>12}")

    retuner = baseline.Retuner(points, field)
    theirs = median_of(101, lambda: timed(lambda: float(retuner.retune(0.5002, 123)[1][123])))
    ours = median_of(3, lambda: product.probe("retune", MAGNET, MAP))
    agree("the curve", ours[1], theirs[1], 0.02)
    row("Retune B0 and M_D", ours[0], theirs[0], 20)

    frames = frame_times(product.program, str(job), 160, 48, 400)
    row("Key to frame, 99th percentile", statistics.quantiles(frames, n=100)[98], FRAME, 1)
    row("One step of bounded, median", product.probe("bounded", MAGNET, MAP)[0], 3 * FRAME, 1)

    svd = median_of(3, lambda: timed(lambda: float(baseline.factorise(points)[1][0])))[0]
    seconds, peak = median_of(5, lambda: product.process("modes", job, cold=True))
    row("First modes, empty cache", seconds, svd, 3, peak, 150)
    seconds, peak = median_of(21, lambda: product.process("modes", job))
    row("Later modes, whole process", seconds, svd, 25, peak, 40)

    program = baseline.LeastIron(points, field, 10)
    highs = median_of(3, lambda: timed(program.solve))
    ours = median_of(3, lambda: product.probe("lp", MAGNET, MAP))
    agree("the least iron", ours[1], highs[1], 0.001)
    row("Continuous LP", ours[0], highs[0], 5)
    row("Whole auto plan, whole process", median_of(3, lambda: product.process("plan", job))[0], highs[0], 1)


def denser_map(path: Path) -> None:
    """Ten times the points, with the shipped map's field as sources behind the trays give it."""
    points, field = read_map()
    sources = baseline.pockets() * 1.1
    moments = np.linalg.lstsq(baseline.dipole_bz(points, sources), field - field.mean(), rcond=1e-6)[0]
    z, angle = (a.ravel() for a in np.meshgrid(np.polynomial.legendre.leggauss(80)[0], np.arange(96) * np.pi / 48))
    dense = 0.2 * np.c_[np.sqrt(1 - z * z) * np.cos(angle), np.sqrt(1 - z * z) * np.sin(angle), z]
    values = field.mean() + baseline.dipole_bz(dense, sources) @ moments
    np.savetxt(path, np.c_[dense * 1e3, values], "%.12g", ",", header="x_mm,y_mm,z_mm,b_T", comments="")


def sizes_of(product: Product, name: str, magnet: Path, field_map: Path) -> dict[str, Timing]:
    job = product.job(name, magnet, field_map)
    sizes = {"First modes": product.process("modes", job, cold=True)}
    sizes["Later modes"] = median_of(5, lambda: product.process("modes", job))
    for title, work in (("Read the map", "read"), ("Retune", "retune")):
        peak = product.probe("process", product.probe_path, work, magnet, field_map)[1]
        sizes[title] = median_of(5, lambda: product.probe(work, magnet, field_map))[0], peak
    sizes["Auto plan"] = product.process("plan", job)
    return sizes


def scale(product: Product) -> None:
    dense, crowded = product.folder / "dense.csv", product.folder / "crowded.ini"
    denser_map(dense)
    crowded.write_text(MAGNET.read_text().replace("pitch = 50 mm", f"pitch = {50 / 10**0.5:.3f} mm"))
    base = sizes_of(product, "base", MAGNET, MAP)
    larger = sizes_of(product, "points", MAGNET, dense), sizes_of(product, "sites", crowded, MAP)
    print(f"\n{'':<14}{'768 points, 752 sites':>22}{'10 x points':>26}{'10 x sites':>26}")
    for work, (seconds, peak) in base.items():
        ratios = "".join(f"{s[work][0] / seconds:>9.1f} x time{s[work][1] / peak:>5.1f} x MB" for s in larger)
        print(f"{work:<14}{seconds * 1e3:>11.3f} ms{peak / MB:>5.0f} MB{ratios}")


def shim(product: Product, method: str, seed: int) -> list[tuple[dict[str, float], float, bool]]:
    """Each placement on a simulated magnet: its plan, the ppm then measured, and any alarm."""
    job = product.folder / f"{method}-{seed}.shim"
    product.run("new", job, "--magnet", "open-0.5t", "--simulate", "--seed", seed)
    measured = json.loads(product.run("measure", job, "--json"))
    placements = []
    while measured["ppm"] > 10 and len(placements) < 15:
        plan = json.loads(product.run("plan", job, "--method", method, "--json"))
        product.run("place", job)
        measured = json.loads(product.run("measure", job, "--json"))
        placements.append((plan, measured["ppm"], measured["review"]["mistake"] != "none"))
    return placements


def rounds(product: Product) -> None:
    print("\nSimulated open-0.5t, to 10 ppm")
    for method, seeds in (("auto", 30), ("tsvd", 6)):
        jobs = [shim(product, method, seed) for seed in range(1, seeds + 1)]
        every = [placement for job in jobs for placement in job]
        inside = sum(plan["expected_low_ppm"] <= ppm <= plan["expected_high_ppm"] for plan, ppm, _ in every)
        print(
            f"{method}: jobs by placements {dict(sorted(Counter(map(len, jobs)).items()))}, "
            f"median iron {statistics.median(job[-1][0]['iron_m3'] for job in jobs) * 1e6:.0f} cm3, "
            f"median pieces handled {statistics.median(sum(p[0]['pieces_handled'] for p in job) for job in jobs):.0f}, "
            f"{inside} of {len(every)} outcomes in the stated range, {sum(p[2] for p in every)} false alarms"
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        product = Product(Path(sys.argv[1]), Path(folder))
        print(product.run("--version"))
        for part in (table, scale, rounds):
            if sys.argv[2:] in ([], [part.__name__]):
                part(product)


if __name__ == "__main__":
    main()
