"""Sorts 2^24 random keys with NumPy, which is vectorised from version 2 on. Prints a JSON report."""

import json
import time

import numpy as np


def main() -> None:
    keys = np.random.default_rng(1).integers(0, 2**64, 2**24, dtype=np.uint64)
    started = time.perf_counter()
    keys.sort()
    print(json.dumps({"seconds": time.perf_counter() - started, "version": np.__version__}))


if __name__ == "__main__":
    main()
