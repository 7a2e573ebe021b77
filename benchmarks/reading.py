"""Time and memory to read a data file of 100,000 and 1,000,000 rows, beside pandas."""

import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas

import sonoprop

HEADER = "T / K;p / MPa;x1;rho / (g/cm3);u / (m/s)"


def write(path: Path, rows: int) -> None:
    low, high = [280, 0.1, 0, 0.7, 1000], [400, 100, 1, 0.9, 1600]
    values = np.random.default_rng(1).uniform(low, high, (rows, 5))
    pandas.DataFrame(values).to_csv(
        path, sep=";", decimal=",", float_format="%.5f", header=HEADER.split(";"), index=False
    )


def with_pandas(path: Path) -> pandas.DataFrame:
    return pandas.read_csv(path, sep=";", decimal=",")


def seconds(read: Callable[[Path], object], path: Path) -> float:
    start = time.process_time()
    read(path)
    return time.process_time() - start


def peak_megabytes(path: Path) -> float:
    tracemalloc.start()
    sonoprop.read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    print("Five columns with decimal commas; pandas is told the form, and checks nothing")
    print("| rows | sonoprop, a row | times pandas | peak memory |\n|---|---|---|---|")
    with TemporaryDirectory() as folder:
        path = Path(folder, "log.csv")
        write(path, 10)
        sonoprop.read(path)  # loads the plugins
        for rows in (100_000, 1_000_000):
            write(path, rows)
            own, peer = seconds(sonoprop.read, path), seconds(with_pandas, path)
            print(
                f"| {rows:,} | {own / rows * 1e6:.1f} µs | {own / peer:.1f} "
                f"| {peak_megabytes(path):.0f} MB |"
            )


if __name__ == "__main__":
    main()
