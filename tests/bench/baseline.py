"""The same work in NumPy and SciPy, as a careful user would write it. The constants are open-0.5t's."""

import sys
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, LinearConstraint, linprog, milp, minimize

Array = NDArray[np.float64]

TRAY_Z = 0.339
TRAY_RADIUS = 0.54
RINGS = 32
POCKET_PITCH = 0.05
POCKET_CM3 = 6.25
MOMENT_PER_CM3 = 2.15e-6 / (4e-7 * np.pi)
CUBE_MOMENT = 216e-9 * 1.35 / (4e-7 * np.pi)


def on_both_trays(xy: Array) -> Array:
    return np.vstack([np.c_[xy, np.full(len(xy), z)] for z in (TRAY_Z, -TRAY_Z)])


def pockets() -> Array:
    line = (np.arange(-11, 11) + 0.5) * POCKET_PITCH
    xy = np.array([(x, y) for y in line for x in line])
    return on_both_trays(xy[np.hypot(*xy.T) <= TRAY_RADIUS])


def mesh_nodes() -> tuple[Array, Array]:
    """The free nodes, and their areas as shares of their rings."""
    s = np.arange(RINGS + 1) / RINGS
    radii = TRAY_RADIUS * (0.57 * s + 0.43 * s * s)
    edges = np.r_[0, (radii[:-1] + radii[1:]) / 2]
    counts = np.maximum(5 * np.arange(RINGS), 1)
    angles = np.concatenate([np.arange(n) * 2 * np.pi / n for n in counts])
    radius = np.repeat(radii[:-1], counts)
    areas = np.repeat(np.pi * np.diff(edges**2) / counts, counts)
    return on_both_trays(np.c_[radius * np.cos(angles), radius * np.sin(angles)]), np.tile(areas, 2)


def dipole_bz(points: Array, sources: Array) -> Array:
    dx, dy, dz = (points[:, None, k] - sources[None, :, k] for k in range(3))
    r2 = dx * dx + dy * dy + dz * dz
    return 1e-7 * (3 * dz * dz - r2) / (r2 * r2 * np.sqrt(r2))


def factorise(points: Array) -> tuple[Array, Array, Array]:
    nodes, areas = mesh_nodes()
    u, s, vt = np.linalg.svd(dipole_bz(points, nodes) * areas, full_matrices=False)
    rank = int((s > s[0] * 2.0**-24).sum())
    return u[:, :rank], s[:rank], vt[:rank]


class Retuner:
    """All is linear in B0, so each M_D's residual and moments are kept as an offset and a slope."""

    def __init__(self, points: Array, field: Array) -> None:
        u, singular, vt = factorise(points)
        nodes, areas = mesh_nodes()
        sites = pockets()
        nearest = np.array([((sites - node) ** 2).sum(1).argmin() for node in nodes])
        by_pocket = np.array([np.bincount(nearest, row * areas, len(sites)) for row in vt])
        self.mean = field.mean()
        errors = self.mean - field, np.ones(len(field))
        amplitudes = [u.T @ error for error in errors]
        self.strengths = [a / len(field) ** 0.5 for a in amplitudes]
        self.residuals = [
            np.ascontiguousarray(np.vstack([e, e - np.cumsum(a[:, None] * u.T, axis=0)]))
            for e, a in zip(errors, amplitudes)
        ]
        self.moments = [np.cumsum((a / singular)[:, None] * by_pocket, axis=0) for a in amplitudes]
        self.work = np.empty_like(self.residuals[0])

    def retune(self, b0: float, md: int) -> tuple[Array, Array, Array]:
        shift = b0 - self.mean
        np.multiply(self.residuals[1], shift, out=self.work)
        self.work += self.residuals[0]
        curve = (self.work.max(1) - self.work.min(1)) * (1e6 / b0)
        moments = self.moments[0][md - 1] + shift * self.moments[1][md - 1]
        return self.strengths[0] + shift * self.strengths[1], curve, moments


class LeastIron:
    """The continuous LP with B0 free, in ppm and cm3, in each of the forms that HiGHS takes."""

    def __init__(self, points: Array, field: Array, target: float) -> None:
        effect = dipole_bz(points, pockets()) * MOMENT_PER_CM3 / field.mean() * 1e6
        now, count = (field / field.mean() - 1) * 1e6, effect.shape[1]
        self.rows = np.c_[effect, -np.ones(len(field))]
        self.low, self.high = -target / 2 - now, target / 2 - now
        self.cost = np.r_[np.ones(count), 0]
        self.bounds = np.array([(0, POCKET_CM3)] * count + [(-np.inf, np.inf)])

    def by_ranges(self) -> float:
        rows = LinearConstraint(self.rows, self.low, self.high)
        return float(milp(self.cost, constraints=rows, bounds=Bounds(*self.bounds.T), options={"presolve": False}).fun)

    def by_pairs(self) -> float:
        rows, limits = np.r_[self.rows, -self.rows], np.r_[self.high, -self.low]
        return float(linprog(self.cost, rows, limits, bounds=self.bounds, options={"presolve": False}).fun)


def cube_fields(points: Array, sources: Array) -> tuple[Array, Array]:
    """Bz of 1 A m^2 along y, and along z."""
    dx, dy, dz = (points[:, None, k] - sources[None, :, k] for k in range(3))
    r2 = dx * dx + dy * dy + dz * dz
    scale = 1e-7 / (r2 * r2 * np.sqrt(r2))
    return 3 * dy * dz * scale, (3 * dz * dz - r2) * scale


def dense_halbach_svd(points: Array) -> float:
    """The largest singular value of dense-halbach.ini's response, by a dense SVD."""
    x, angle = (a.ravel() for a in np.meshgrid(0.013 * np.arange(-16, 17), np.arange(64) * np.pi / 32))
    response = np.hstack(cube_fields(points, np.c_[x, 0.15 * np.cos(angle), 0.15 * np.sin(angle)]))
    return float(np.linalg.svd(response, full_matrices=False)[1][0])


def read_map(path: Path) -> tuple[Array, Array]:
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    return table[:, :3] * 1e-3, table[:, 3]


def turn_cubes(field_map: Path, sites_file: Path, target: float) -> float:
    """L-BFGS over every cube's angle, in single precision, on a soft peak to peak that is sharpened
    until the target is met."""
    (points, field), sites = read_map(field_map), read_map(sites_file)[0]
    effect = (np.hstack(cube_fields(points, sites)) * CUBE_MOMENT / field.mean() * 1e6).astype(np.float32)
    now, count = (field / field.mean() - 1) * 1e6, len(sites)

    def shimmed(angles: Array) -> Array:
        return now + effect @ np.r_[np.cos(angles), np.sin(angles)].astype(np.float32)

    def soft_spread(angles: Array, softness: float) -> tuple[float, Array]:
        rows = shimmed(angles)
        # Weights too small for single precision would be slow.
        above, below = (np.exp(np.maximum(gap / softness, -40)) for gap in (rows - rows.max(), rows.min() - rows))
        pull = (above / above.sum() - below / below.sum()).astype(np.float32) @ effect
        value = np.ptp(rows) + softness * np.log(above.sum() * below.sum())
        return value, pull[count:] * np.cos(angles) - pull[:count] * np.sin(angles)

    descent = -now @ effect
    angles, ppm = np.arctan2(descent[count:], descent[:count]), np.ptp(now)
    for share in (0.02, 0.005, 0.0015):
        options = {"maxfun": 150, "ftol": 2e-6}
        angles = minimize(soft_spread, angles, (share * ppm,), "L-BFGS-B", True, options=options).x
        rows = shimmed(angles)
        if (ppm := np.ptp(rows) / (1 + rows.mean() * 1e-6)) <= target:
            break
    return float(ppm)


if __name__ == "__main__":
    start = time.process_time()
    print(turn_cubes(Path(sys.argv[1]), Path(sys.argv[2]), float(sys.argv[3])), time.process_time() - start)
