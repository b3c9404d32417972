"""Whole jobs on the imperfect simulated magnets, judged by their true field. Each function at the
end is a part that ONLY can name."""

import os
import shutil
import statistics
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from product import Json, Product

T = TypeVar("T")

MAGNETS = os.environ.get("MAGNETS", "open-0.5t,bore-1.5t,halbach-50mt").split(",")
TRAY_MISTAKES = {
    "open-0.5t": ["swapped-trays", "mirrored-tray", "turned-tray"],
    "bore-1.5t": ["mirrored-tray", "exchanged-carriers", "back-to-front"],
    "halbach-50mt": ["reversed-polarity", "mirrored-angles", "exchanged-carriers", "turned-ring", "back-to-front"],
}
METHODS = ["auto", "tuned", "lp", "tsvd"]


def seeds(count: int) -> range:
    """SEEDS=N gives the first N, and SEEDS=A-B those from A to B."""
    first, _, last = os.environ.get("SEEDS", str(count)).rpartition("-")
    return range(int(first or 1), int(last) + 1)


def side_by_side(work: Callable[[int], T], numbers: Iterable[int]) -> list[T]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(work, numbers))


@dataclass
class Placement:
    plan: Json
    measured: Json
    true_ppm: float


def shim(product: Product, magnet: str, seed: int, method: str, most: int) -> list[Placement]:
    """Follows the product until it calls the target met, or has nothing to change."""
    job = product.new(f"{method}-{seed}", magnet, "--simulate", "--seed", seed)
    measured, placements = product.json("measure", job), []
    while not measured["reached"] and len(placements) < most:
        if method == "tuned":
            product.run("tune", job, "--choose")
        plan = product.json("plan", job, *(["--tuned"] if method == "tuned" else ["--method", method]))
        if plan["pieces_handled"] == 0:
            break
        product.run("place", job)
        measured = product.json("measure", job)
        placements.append(Placement(plan, measured, product.true_ppm(job, measured)))
    return placements


def outcome(jobs: list[list[Placement]]) -> str:
    done = [job for job in jobs if job]
    met = [job[-1] for job in done if job[-1].measured["reached"]]
    wrongly = sum(last.true_ppm > 1.02 * last.measured["target_ppm"] for last in met)
    return (
        f"jobs by placements {dict(sorted(Counter(map(len, jobs)).items()))}, mean {statistics.mean(map(len, jobs)):.2f}; "
        f"{len(met)} of {len(jobs)} called met, {wrongly} of them wrongly; "
        f"worst true end {max(job[-1].true_ppm for job in done):.1f} ppm; "
        f"median {statistics.median(job[-1].plan['iron_m3'] for job in done) * 1e6:.0f} cm3 in the trays, "
        f"{statistics.median(sum(p.plan['pieces_handled'] for p in job) for job in done):.0f} pieces handled"
    )


def coverage(triples: list[tuple[float, float, float]]) -> str:
    below, above = sum(truth < low for low, truth, _ in triples), sum(truth > high for _, truth, high in triples)
    inside = len(triples) - below - above
    return f"{inside} of {len(triples)}, {inside / len(triples):.0%} (claims 90%); truth below it {below}, above {above}"


def honest(product: Product) -> None:
    for magnet in MAGNETS:
        jobs = side_by_side(lambda seed: shim(product, magnet, seed, "auto", 8), seeds(30))
        every = [placement for job in jobs for placement in job]
        alarms = Counter(p.measured["review"]["mistake"] for p in every if p.measured["review"]["mistake"] != "none")
        print(f"\n{magnet}, honest placements by auto\n  {outcome(jobs)}")
        print(f"  false alarms: {alarms.total()} in {len(every)} (at most 1 in 50) {dict(alarms) or ''}")
        ranges = {
            "next map's range": [(p.plan["expected_low_ppm"], p.measured["ppm"], p.plan["expected_high_ppm"]) for p in every],
            "DSV's range, planned": [(p.plan["dsv_low_ppm"], p.true_ppm, p.plan["dsv_high_ppm"]) for p in every],
            "DSV's range, measured": [(p.measured["dsv_low_ppm"], p.true_ppm, p.measured["dsv_high_ppm"]) for p in every],
        }
        for name, triples in ranges.items():
            print(f"  {name}: {coverage(triples)}", flush=True)


def named_mistakes(product: Product, magnet: str, seed: int, planted: list[str]) -> list[str]:
    """What the review calls each mistake, made in one and the same first placement."""
    job = product.new(f"mistakes-{seed}", magnet, "--simulate", "--seed", seed)
    for command in ("measure", "plan", "place"):
        product.run(command, job)
    names = []
    for mistake in planted:
        copy = Path(shutil.copy(job, job.with_suffix(".copy")))
        product.run("slip", copy, mistake)
        names.append(product.json("measure", copy)["review"]["mistake"])
    return names


def mistakes(product: Product) -> None:
    for magnet in MAGNETS:
        planted = TRAY_MISTAKES.get(magnet, ["mirrored-tray", "turned-tray"])
        named = side_by_side(lambda seed: named_mistakes(product, magnet, seed, planted), seeds(30))
        print(f"\n{magnet}, a mistake in the first placement")
        for mistake, names in zip(planted, zip(*named)):
            others = Counter(name for name in names if name != mistake)
            print(f"  {mistake}: named {names.count(mistake)} of {len(names)} {dict(others) or ''}", flush=True)


def methods(product: Product) -> None:
    numbers = seeds(6)
    print(f"\n{MAGNETS[0]}, each method on the same magnets, seeds {numbers[0]} to {numbers[-1]}, up to 15 placements")
    for method in os.environ.get("METHODS", ",".join(METHODS)).split(","):
        jobs = side_by_side(lambda seed: shim(product, MAGNETS[0], seed, method, 15), numbers)
        print(f"  {method}: {outcome(jobs)}", flush=True)


PARTS = [honest, mistakes, methods]
