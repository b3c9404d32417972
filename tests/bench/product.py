"""Runs the program and the probe, and times them."""

import json
import os
import shutil
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

Json = dict[str, Any]


class Timing(NamedTuple):
    seconds: float
    check: float  # what the work found, or a process's peak memory in bytes
    cpu: float


def median_of(runs: int, work: Callable[[], Timing]) -> Timing:
    return sorted(work() for _ in range(runs))[runs // 2]


def timed(work: Callable[[], float]) -> Timing:
    start, cpu = time.perf_counter(), time.process_time()
    check = work()
    return Timing(time.perf_counter() - start, check, time.process_time() - cpu)


class Product:
    """Works in a folder, with a cache of its own."""

    def __init__(self, build: Path, folder: Path) -> None:
        self.program, self.probe_path = str(build.resolve() / "eigenshim"), str(build.resolve() / "probe")
        self.folder = folder
        for variable in ("XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"):
            os.environ[variable] = str(folder / variable)

    def run(self, *words: object) -> str:
        done = subprocess.run([self.program, *map(str, words)], capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(f"{' '.join(map(str, words))}: {done.stderr}")
        return done.stdout

    def json(self, *words: object) -> Json:
        return json.loads(self.run(*words, "--json"))

    def probe(self, *words: object) -> Timing:
        return Timing(*map(float, subprocess.check_output([self.probe_path, *map(str, words)]).split()))

    def process(self, *words: object, cold: bool = False) -> Timing:
        if cold:
            shutil.rmtree(os.environ["XDG_CACHE_HOME"], ignore_errors=True)
        return self.probe("process", self.program, *words)

    def new(self, name: str, magnet: object, *options: object) -> Path:
        job = self.folder / f"{name}.shim"
        job.unlink(missing_ok=True)
        self.run("new", job, "--magnet", magnet, *options)
        return job

    def job(self, name: str, magnet: Path, field_map: Path) -> Path:
        job = self.new(name, magnet)
        self.run("measure", job, field_map)
        return job

    def true_ppm(self, job: Path, figures: Json) -> float:
        """Of a simulated job's whole DSV, with the active shims as the figures set them."""
        settings = [word for setting in (figures.get("active") or {}).items() for word in setting]
        return self.probe("truth", job, *settings).check
