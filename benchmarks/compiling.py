"""How long the first run compiles: a tiny plan on real streets, with an empty cache and again."""

import os
import subprocess
import sys
import tempfile
import time

from benchmarks.harness import print_table

PLAN = """
import dataclasses, sys, depotwise
search = depotwise.Search(iterations=50)
scenario = dataclasses.replace(depotwise.sample("helsinki"), search=search)
depotwise.export(scenario, depotwise.plan(scenario), sys.argv[1])
"""


def seconds_to_plan(folder: str) -> float:
    began = time.perf_counter()
    environment = os.environ | {"NUMBA_CACHE_DIR": folder}
    subprocess.run([sys.executable, "-c", PLAN, folder], env=environment, check=True)
    return time.perf_counter() - began


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        first, second = seconds_to_plan(folder), seconds_to_plan(folder)
    times = [f"{seconds:.1f} s" for seconds in (first, second, first - second)]
    print_table(["first run", "second run", "compiling"], [times])


if __name__ == "__main__":
    main()
