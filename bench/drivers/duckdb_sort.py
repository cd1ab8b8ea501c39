"""Sorts 2^26 random keys with DuckDB, from a table on disk into another, on two threads. Prints a JSON report."""

import json
import tempfile
import time

import duckdb


def sort_within(mebibytes: int) -> float:
    with tempfile.TemporaryDirectory(dir=".") as folder, duckdb.connect(f"{folder}/keys.db") as database:
        database.execute("SET threads = 2")
        database.execute(f"CREATE TABLE keys AS SELECT hash(range) AS key FROM range({2**26}); CHECKPOINT")
        database.execute(f"SET memory_limit = '{mebibytes}MiB'")
        started = time.perf_counter()
        database.execute("CREATE TABLE sorted AS SELECT key FROM keys ORDER BY key")
        return time.perf_counter() - started


def main() -> None:
    """It gets the least of these memories in which it ends. The keys take 512 MiB, so it spills in each."""
    for mebibytes in (64, 128, 256):
        try:
            print(json.dumps({"seconds": sort_within(mebibytes), "memory": mebibytes, "version": duckdb.__version__}))
            return
        except duckdb.OutOfMemoryException:
            continue
    raise SystemExit("DuckDB does not sort in 256 MiB")


if __name__ == "__main__":
    main()
