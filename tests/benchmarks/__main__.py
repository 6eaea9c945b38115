"""Run the benchmarks beside their peers, and print the table of docs/performance.md.

python -m tests.benchmarks [group ...]    runs only some of the GROUPS
"""

import importlib
import sys
import warnings

GROUPS = ["runs", "formulas", "answers", "problems", "studies", "diagrams", "panel", "control", "coefficients"]
GROUPS += ["house", "plant", "mixed", "growth", "compiling", "reading", "start"]

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(GROUPS):
        sys.exit(f"There is no benchmark {unknown.pop()}. Choose from: {' '.join(GROUPS)}")
    # The years start from given temperatures on purpose, as their peers do.
    warnings.filterwarnings("ignore", "The year's peak load")
    print("| task | symtherm | peer | result | largest error |\n|---|---|---|---|---|")
    for group in sys.argv[1:] or GROUPS:
        for row in importlib.import_module(f"tests.benchmarks.{group}").rows():
            print("|", " | ".join(row), "|", flush=True)
