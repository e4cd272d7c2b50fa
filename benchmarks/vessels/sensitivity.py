"""Shows how much a score moves when each number in src/vessel/Tuning.h changes by a quarter.

sensitivity.py [--only NAME ...] [--together RUNS] -- SCORER ...

The scorer is any command that prints its means on a line that begins with "mean". It has {} in place of the
program to be scored, such as
    python benchmarks/vessels/accuracy.py phantom-paths --fmlbr {}
The program is built once, in build-sensitivity, to read its numbers from the environment.

For a slow scorer, --together moves all numbers in each run, up or down at random. Their effects then add up, so the
runs mostly spread further than any one number would move the score.
"""

import argparse
import os
import random
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build-sensitivity"
FACTORS = (0.75, 1.25)
NUMBER = re.compile(r"inline constexpr float (\w+) = ([\d.]+)F;")
READER = """#include <cstdlib>
inline float ReadNumber(const char * name, float usual)
{
  const char * text = std::getenv(name);
  return text ? std::strtof(text, nullptr) : usual;
}
"""


def build(tuning: str) -> Path:
    """The header's include guard keeps the real one out, once this stand-in has been read."""
    BUILD.mkdir(exist_ok=True)
    header = BUILD / "Tuning.h"
    text = READER + NUMBER.sub(r'inline const float \1 = ReadNumber("FMLBR_\1", \2F);', tuning)
    if not header.exists() or header.read_text() != text:
        header.write_text(text)
    subprocess.run(["cmake", "-S", ROOT, "-B", BUILD, f"-DCMAKE_CXX_FLAGS=-include {header}"], check=True)
    subprocess.run(["cmake", "--build", BUILD, "--target", "fmlbr", "--parallel", str(os.cpu_count())], check=True)
    return BUILD / "bin" / "fmlbr"


def score(scorer: list[str], changes: dict[str, str]) -> str:
    lines = subprocess.check_output(scorer, env=os.environ | changes, text=True).splitlines()
    return [line for line in lines if line.startswith("mean")][-1]


def list_runs(names: list[str], together: int | None) -> dict[str, dict[str, float]]:
    """For each run's title, the factors of the numbers that it moves."""
    if together is None:
        return {f"{name:20} x{factor}": {name: factor} for name in names for factor in FACTORS}
    chance = random.Random(0)
    return {f"all, run {run + 1}": {name: chance.choice(FACTORS) for name in names} for run in range(together)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", nargs="+", metavar="NAME")
    parser.add_argument("--together", type=int, metavar="RUNS")
    parser.add_argument("scorer", nargs="+")
    arguments = parser.parse_args()
    tuning = (ROOT / "src" / "vessel" / "Tuning.h").read_text()
    numbers = {name: float(value) for name, value in NUMBER.findall(tuning)}
    if unknown := set(arguments.only or ()) - set(numbers):
        parser.error(f"Tuning.h has no {', '.join(sorted(unknown))}")
    program = build(tuning)
    scorer = [word.replace("{}", str(program)) for word in arguments.scorer]
    print(f"{'as they are':26}", score(scorer, {}), flush=True)
    for title, factors in list_runs(arguments.only or list(numbers), arguments.together).items():
        changes = {f"FMLBR_{name}": str(factor * numbers[name]) for name, factor in factors.items()}
        print(f"{title:26}", score(scorer, changes), flush=True)


if __name__ == "__main__":
    main()
