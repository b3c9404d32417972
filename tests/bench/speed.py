"""Speed and memory, as ratios from one run. Each function is a part that ONLY can name."""

import os
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

import baseline
from baseline import read_map
from frames import frame_times
from product import Product, Timing, median_of, timed

MAGNET, MAP = Path("assets/magnets/open-0.5t.ini"), Path("assets/magnets/open-0.5t.map.csv")
DENSE_MAGNET, DENSE_MAP = Path("tests/bench/dense-halbach.ini"), Path("tests/bench/dense-halbach.map.csv")
CASES = Path("../shared/cases")
FRAME = 1 / 60
MB = 1e6

HEADING = f"{'Work':<52}{'ours, ms':>10}{'beside, ms':>12}{'ratio':>8}{'goal':>7}{'MB (goal)':>11}"


def show(work: str, ours: float, beside: float, ratio: float, goal: str, met: bool, memory: str = "") -> None:
    figures = f"{ours * 1e3:>10.3f}{beside * 1e3:>12.3f}{ratio:>8.1f}{goal:>7}{memory:>11}"
    print(f"{work:<52}{figures}  {'met' if met else 'MISSED'}", flush=True)


def faster(work: str, ours: float, beside: float, goal: float, peak: float = 0, most: float = 0) -> None:
    met = beside / ours >= goal and peak <= most * MB
    show(work, ours, beside, beside / ours, f">={goal:g}", met, f"{peak / MB:.0f} ({most:.0f})" if most else "")


def at_most(work: str, ours: float, beside: float, goal: float) -> None:
    show(work, ours, beside, ours / beside, f"<={goal:g}", ours / beside <= goal)


def agree(what: str, ours: float, theirs: float, tolerance: float) -> None:
    if abs(ours / theirs - 1) > tolerance:
        sys.exit(f"{what}: {ours} against the baseline's {theirs}, so the times are not of the same work")


def retune(product: Product) -> None:
    retuner = baseline.Retuner(*read_map(MAP))
    theirs = median_of(301, lambda: timed(lambda: float(retuner.retune(0.5002, 123)[1][123])))
    ours = median_of(3, lambda: product.probe("retune", MAGNET, MAP))
    agree("the curve", ours.check, theirs.check, 0.02)
    faster("Retune B0 and M_D, beside NumPy", ours.seconds, theirs.seconds, 20)


def keys(product: Product) -> None:
    job = product.job("keys", MAGNET, MAP)
    product.run("tune", job, "--bounded", "--choose")
    frames = frame_times(product.program, str(job), 160, 48, 400)
    passed, spent = (statistics.quantiles(times, n=100)[98] for times in zip(*frames))
    faster("Key to frame, bounded, 99th percentile", passed, FRAME, 1)
    faster("  the same in processor time", spent, FRAME, 1)
    faster("One step of bounded alone, 99th percentile", product.probe("bounded", MAGNET, MAP).seconds, FRAME, 1)


def modes(product: Product) -> None:
    job, points = product.job("modes", MAGNET, MAP), read_map(MAP)[0]
    svd = median_of(3, lambda: timed(lambda: float(baseline.factorise(points)[1][0]))).seconds
    first = median_of(5, lambda: product.process("modes", job, cold=True))
    faster("First modes, beside NumPy's SVD", first.seconds, svd, 3, first.check, 150)
    later = median_of(21, lambda: product.process("modes", job))
    faster("Later modes, whole process", later.seconds, svd, 25, later.check, 40)


def dense(product: Product) -> None:
    job, points = product.job("dense", DENSE_MAGNET, DENSE_MAP), read_map(DENSE_MAP)[0]
    ours = median_of(3, lambda: product.process("modes", job, cold=True))
    theirs = timed(lambda: baseline.dense_halbach_svd(points))
    agree("the first singular value", product.json("modes", job)["singular_values"][0], theirs.check, 1e-6)
    faster("First modes on dense-halbach, beside NumPy's SVD", ours.seconds, theirs.seconds, 10, ours.check, 200)


def auto(product: Product) -> None:
    job, program = product.job("auto", MAGNET, MAP), baseline.LeastIron(*read_map(MAP), 10)
    highs = min(median_of(3, lambda: timed(form)) for form in (program.by_ranges, program.by_pairs))
    ours = median_of(3, lambda: product.probe("lp", MAGNET, MAP))
    agree("the least iron", ours.check, highs.check, 0.001)
    faster("Continuous LP, beside HiGHS", ours.seconds, highs.seconds, 5)
    whole = median_of(3, lambda: product.process("plan", job))
    faster("Whole auto plan, beside HiGHS on the LP alone", whole.seconds, highs.seconds, 2)


def plan_time(product: Product, magnet: Path, field_map: Path) -> float:
    job = product.job("planned", magnet, field_map)
    return median_of(3, lambda: product.process("plan", job)).seconds


def sites(product: Product) -> None:
    crowded = product.folder / "crowded.ini"
    crowded.write_text(MAGNET.read_text().replace("pitch = 50 mm", f"pitch = {50 / 10**0.5:.3f} mm"))
    at_most("auto at ten times the pockets", plan_time(product, crowded, MAP), plan_time(product, MAGNET, MAP), 6)


def points(product: Product) -> None:
    thinned = product.folder / "tenth.csv"
    heading, *rows = DENSE_MAP.read_text().splitlines(keepends=True)
    thinned.write_text("".join([heading, *rows[::10]]))
    times = (plan_time(product, DENSE_MAGNET, field_map) for field_map in (DENSE_MAP, thinned))
    at_most("auto on dense-halbach, beside every tenth point", *times, 1.5)


def status(product: Product) -> None:
    job = product.new("long", "open-0.5t", "--simulate")
    product.run("measure", job)
    times: dict[int, Timing] = {}
    for rounds in range(2, 21):
        if rounds < 4:
            product.run("plan", job)
        else:
            product.run("edit", job, "U-K2", f"{rounds}x0.04")
        product.run("place", job, "--all")
        product.run("measure", job)
        if rounds in (2, 20):
            times[rounds] = median_of(9, lambda: product.process("status", job))
    at_most("status on 20 rounds, beside 2", times[20].seconds, times[2].seconds, 3)


def inspect(product: Product) -> None:
    work, before = "inspect of 7,075 points, beside release 1.0", os.environ.get("BEFORE")
    if not before:
        print(f"{work:<52}  left out: set BEFORE to that release's program")
        return
    ours, theirs = (
        median_of(5, lambda: product.probe("process", program, "inspect", DENSE_MAP)).seconds
        for program in (product.program, before)
    )
    at_most(work, ours, theirs, 5)


def angles(product: Product) -> None:
    work = "336 angles on OSI2, CPU, beside an L-BFGS script"
    if not (CASES / "osi2.ini").exists():
        print(f"{work:<52}  left out: it needs {CASES}/osi2.*")
        return
    job = product.job("osi2", CASES / "osi2.ini", CASES / "osi2.map.csv")
    # BLAS's idle threads would spin, and count against the script.
    script = [shutil.which("env"), "OPENBLAS_NUM_THREADS=1", sys.executable, "-B", baseline.__file__]
    script += [CASES / "osi2.map.csv", CASES / "osi2.sites.csv", "900"]
    theirs = median_of(3, lambda: product.probe("process", *script))
    ours = median_of(3, lambda: product.process("plan", job, "--points-only"))
    faster(work, ours.cpu, theirs.cpu, 1)
    their_ppm, solving = map(float, subprocess.check_output(script).split())
    our_ppm = product.json("plan", job, "--points-only")["predicted_ppm"]
    print(f"  to {our_ppm:.0f} and {their_ppm:.0f} ppm; without Python's start the script takes {solving * 1e3:.0f} ms")


PARTS = [retune, keys, modes, dense, auto, sites, points, status, inspect, angles]
