"""Prints the microseconds that one item of work takes in Python. `compare.py` runs it."""

import json
import os
import statistics
import sys
import timeit


def main(work: str, path: str = "") -> float:
    if work == "loads":
        with open(path) as file:
            keys = [text + "}" for text in file.read().split("}")[:-1]]
        return timeit.timeit(lambda: all(map(json.loads, keys)), number=1) / len(keys)

    import fapkc_keygen as fk

    if work == "generate":
        times = timeit.repeat(lambda: fk.generate(l=8, m=8, n=16, tau=10), number=1000, repeat=50)
        return statistics.median(times) / 1000
    key, data = fk.generate(l=8, m=8, n=16, tau=10, min_delay=10), os.urandom(16 << 20)
    return statistics.median(timeit.repeat(lambda: key.run(data), number=1, repeat=15)) / len(data)


if __name__ == "__main__":
    print(main(*sys.argv[1:]) * 1e6)
