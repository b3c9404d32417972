"""Free angles on four rings of the OSI2 ONE: eigenshim's plan beside L-BFGS in SciPy, in CPU time."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

Array = NDArray[np.float64]

MAGNET = Path("assets/magnets/osi2-one.ini")
RINGS_MM = (-112.5, -40.5, 4.5, 112.5)
CUBE_MOMENT = 216e-9 * 1.35 / (4e-7 * np.pi)
SOFTNESSES = (0.02, 0.005, 0.0015)


def pockets() -> Array:
    angles = np.radians((np.arange(12)[:, None] * 30 + np.linspace(-0.5, 0.5, 7) * 19.25).ravel())
    return np.vstack([np.c_[np.full(84, x * 1e-3), 0.276 * np.cos(angles), 0.276 * np.sin(angles)] for x in RINGS_MM])


def effects(points: Array, sources: Array) -> Array:
    """Bz of a cube along +y at each source, and then of one along +z."""
    dx, dy, dz = (points[:, None, k] - sources[None, :, k] for k in range(3))
    r2 = dx * dx + dy * dy + dz * dz
    scale = 1e-7 * CUBE_MOMENT / (r2 * r2 * np.sqrt(r2))
    return np.hstack([3 * dy * dz * scale, (3 * dz * dz - r2) * scale])


def invented_map() -> tuple[Array, Array]:
    """The errors of a magnet built from uneven cubes, at about the size that these rings can correct."""
    random = np.random.default_rng(1)
    z, angle = (a.ravel() for a in np.meshgrid(np.polynomial.legendre.leggauss(20)[0], np.arange(40) * np.pi / 20))
    points = 0.1 * np.c_[np.sqrt(1 - z * z) * np.cos(angle), np.sqrt(1 - z * z) * np.sin(angle), z]
    around = random.uniform(0, 2 * np.pi, 2000)
    cubes = np.c_[random.uniform(-0.25, 0.25, 2000), 0.19 * np.cos(around), 0.19 * np.sin(around)]
    error = effects(points, cubes) @ random.standard_normal(4000)
    return points, 0.0475 * (1 + 4600e-6 * (error - error.mean()) / np.ptp(error))


def solve(points: Array, field: Array, target: float) -> float:
    """Single precision, an exact gradient, a warm start, and a stop as soon as the target is met."""
    effect = (effects(points, pockets()) / field.mean() * 1e6).astype(np.float32)
    now = ((field / field.mean() - 1) * 1e6).astype(np.float32)
    count = effect.shape[1] // 2

    def rows(angles: Array) -> Array:
        return (now + effect @ np.r_[np.cos(angles), np.sin(angles)].astype(np.float32)).astype(float)

    def soft_spread(angles: Array, width: float) -> tuple[float, Array]:
        left = rows(angles)
        above = np.exp(np.maximum((left - left.max()) / width, -40))
        below = np.exp(np.maximum((left.min() - left) / width, -40))
        slopes = (above / above.sum() - below / below.sum()).astype(np.float32) @ effect
        value = np.ptp(left) + width * np.log(above.sum() * below.sum())
        return value, slopes[count:] * np.cos(angles) - slopes[:count] * np.sin(angles)

    pull = -(now @ effect).astype(float)
    angles = np.arctan2(pull[count:], pull[:count])
    for softness in SOFTNESSES:
        width = softness * np.ptp(rows(angles))
        options = {"maxfun": 150, "maxcor": 12, "ftol": 2e-6}
        angles = minimize(soft_spread, angles, (width,), "L-BFGS-B", jac=True, options=options).x
        if np.ptp(rows(angles)) <= target:
            break
    return float(np.ptp(rows(angles)))


def child_seconds(words: list[str]) -> tuple[float, str]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    out = subprocess.run(words, check=True, capture_output=True, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, out


def compare(program: str, folder: Path) -> tuple[float, float]:
    """The CPU seconds of the whole `plan` process and of the whole script, each from the map's file."""
    points, field = invented_map()
    target = round(1.08 * solve(points, field, 0))
    magnet, table, job = folder / "rings.ini", folder / "rings.csv", str(folder / "rings.shim")
    positions = f"positions = {', '.join(map(str, RINGS_MM))} mm"
    magnet.write_text(MAGNET.read_text().replace("rings = 40\npitch = 9 mm", positions))
    np.savetxt(table, np.c_[points * 1e3, field], "%.12g", ",", header="x_mm,y_mm,z_mm,b_T", comments="")
    child_seconds([program, "new", job, "--magnet", str(magnet)])
    child_seconds([program, "measure", job, str(table)])
    plan = [program, "plan", job, "--points-only", "--target", str(target), "--json"]
    ours, out = sorted(child_seconds(plan) for _ in range(3))[1]
    theirs, said = sorted(child_seconds([sys.executable, "-B", __file__, str(table), str(target)]) for _ in range(3))[1]
    left, their_left, solving = json.loads(out)["predicted_ppm"], *map(float, said.split())
    if max(left, their_left) > target:
        sys.exit(f"free angles: {left:.0f} and {their_left:.0f} ppm for a target of {target}, so not the same work")
    print(f"Free angles: {left:.0f} ppm, beside {their_left:.0f}; of the script's time {solving * 1e3:.0f} ms is solving")
    return ours, theirs


def main() -> None:
    """angles.py MAP TARGET is the baseline by itself; angles.py PROGRAM compares."""
    if len(sys.argv) == 2:
        with tempfile.TemporaryDirectory() as folder:
            print("CPU seconds: ours {:.2f}, beside {:.2f}".format(*compare(sys.argv[1], Path(folder))))
        return
    table, start = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1), time.process_time()
    print(solve(table[:, :3] * 1e-3, table[:, 3], float(sys.argv[2])), time.process_time() - start)


if __name__ == "__main__":
    main()
