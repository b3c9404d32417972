"""bench.py BUILD [PART,...]: measures the product. bench.mk names the parts and the settings."""

import sys
import tempfile
from pathlib import Path

import speed
import trials
from product import Product


def main() -> None:
    groups = {"speed": speed.PARTS, "trials": trials.PARTS}
    known = groups | {part.__name__: [part] for group in groups.values() for part in group}
    names = " ".join(sys.argv[2:]).replace(",", " ").split() or list(groups)
    if not known.keys() >= set(names):
        sys.exit(f"ONLY takes any of: {', '.join(known)}")
    parts = [part for name in names for part in known[name]]
    with tempfile.TemporaryDirectory() as folder:
        product = Product(Path(sys.argv[1]), Path(folder))
        print(product.run("--version"))
        if parts[0] in speed.PARTS:
            print(speed.HEADING)
        for part in parts:
            part(product)


if __name__ == "__main__":
    main()
