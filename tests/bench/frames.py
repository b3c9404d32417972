"""Key press to finished frame, measured from outside through a pseudo-terminal."""

import fcntl
import os
import pty
import select
import struct
import termios
import time
from pathlib import Path

# Right, Up, Left and Down, as xterm sends them to curses.
ARROWS = [b"\x1bOC", b"\x1bOA", b"\x1bOD", b"\x1bOB"]


def drain(terminal: int, first_wait: float, quiet: float) -> float:
    """Reads until the program has been quiet for a while; returns when its last byte came."""
    last = None
    while select.select([terminal], [], [], first_wait if last is None else quiet)[0]:
        os.read(terminal, 1 << 16)
        last = time.perf_counter()
    if last is None:
        raise RuntimeError("the workbench drew nothing")
    return last


def processor_seconds(process: int) -> float:
    """Of the thread that draws. Other work on the machine does not count in it."""
    return int(Path(f"/proc/{process}/task/{process}/schedstat").read_text().split()[0]) * 1e-9


def frame_times(program: str, job: str, columns: int, rows: int, keys: int) -> list[tuple[float, float]]:
    """For each key, the seconds that passed and those of the processor."""
    child, terminal = pty.fork()
    if child == 0:
        fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))
        os.execve(program, [program, "open", job], {**os.environ, "TERM": "xterm-256color", "LC_ALL": "C.UTF-8"})
    drain(terminal, 30, 2)
    times = []
    for key in range(keys):
        # A rest after every tenth key starts the background work, which the next keys then meet.
        rest = time.perf_counter() + (0.4 if key % 10 == 0 else 0.03)
        while (left := rest - time.perf_counter()) > 0:
            if select.select([terminal], [], [], left)[0]:
                os.read(terminal, 1 << 16)
        spent, start = processor_seconds(child), time.perf_counter()
        os.write(terminal, ARROWS[key // 10 % 4])
        times.append((drain(terminal, 5, 0.01) - start, processor_seconds(child) - spent))
    os.close(terminal)
    os.waitpid(child, 0)
    return times
