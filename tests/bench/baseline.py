"""The same work in NumPy and SciPy, on the 0.5 T magnet, as a careful user would write it."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

Array = NDArray[np.float64]

TRAY_Z = 0.339
TRAY_RADIUS = 0.54
RINGS = 32
POCKET_PITCH = 0.05
POCKET_CM3 = 6.25
MOMENT_PER_CM3 = 2.15e-6 / (4e-7 * np.pi)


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
    """All that does not depend on B0 and M_D is worked out beforehand, as in the product."""

    def __init__(self, points: Array, field: Array) -> None:
        u, self.singular, vt = factorise(points)
        nodes, areas = mesh_nodes()
        sites = pockets()
        nearest = np.array([((sites - node) ** 2).sum(1).argmin() for node in nodes])
        self.by_pocket = np.array([np.bincount(nearest, row * areas, len(sites)) for row in vt])
        self.modes = np.ascontiguousarray(u.T)
        self.field = field

    def retune(self, b0: float, md: int) -> tuple[Array, Array, Array]:
        error = b0 - self.field
        amplitudes = self.modes @ error
        residuals = error - np.cumsum(amplitudes[:, None] * self.modes, axis=0)
        curve = np.r_[np.ptp(error), np.ptp(residuals, axis=1)] / b0 * 1e6
        moments = (amplitudes[:md] / self.singular[:md]) @ self.by_pocket[:md]
        return amplitudes / len(error) ** 0.5, curve, moments


class LeastIron:
    """The continuous LP with B0 free, in ppm and cm3."""

    def __init__(self, points: Array, field: Array, target: float) -> None:
        effect = dipole_bz(points, pockets()) * MOMENT_PER_CM3 / field.mean() * 1e6
        now, level = (field / field.mean() - 1) * 1e6, np.ones((len(field), 1))
        self.rows = np.r_[np.c_[effect, -level], np.c_[-effect, level]]
        self.limits = np.r_[target / 2 - now, target / 2 + now]

    def solve(self) -> float:
        count = self.rows.shape[1] - 1
        bounds = [(0, POCKET_CM3)] * count + [(None, None)]
        cost = np.r_[np.ones(count), 0]
        return float(linprog(cost, self.rows, self.limits, bounds=bounds, method="highs").fun)
