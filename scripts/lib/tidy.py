"""Runs clang-tidy, and remembers clean sources by their content, so that any checkout can skip them."""

import argparse
import hashlib
import json
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TIDY = "clang-tidy-14"
COMPATIBILITY = ROOT / "scripts" / "lib" / "ClangCompatibility.h"


@dataclass
class Source:
    path: Path
    compiler: str
    flags: list[str]

    def list_inputs(self) -> list[Path]:
        """The source and the project's headers that it includes."""
        rule = subprocess.check_output([self.compiler, *self.flags, "-MM", self.path], text=True)
        return [Path(name).resolve() for name in shlex.split(rule.replace("\\\n", ""))[1:]]


def read_sources() -> dict[Path, Source]:
    """The sources of every build folder that exists; the main build's flags win."""
    sources = {}
    for folder in ("build-wheel", "build"):
        database = ROOT / folder / "compile_commands.json"
        for entry in json.loads(database.read_text()) if database.exists() else []:
            compiler, *words = shlex.split(entry["command"])
            flags = [word for word in words[: words.index("-o")] if not word.startswith("-fno-gnu-unique")]
            path = Path(entry["file"]).resolve()
            sources[path] = Source(path, compiler, flags)
    return sources


def check(source: Source, inputs: list[Path], cache: Path, version: bytes) -> bool:
    digest = hashlib.sha256(version + shlex.join(source.flags).replace(str(ROOT), "").encode())
    for path in [*inputs, ROOT / ".clang-tidy", COMPATIBILITY]:
        digest.update(path.name.encode() + path.read_bytes())
    stamp = cache / digest.hexdigest()
    if stamp.exists():
        return True
    # CMake leaves out a standard that is GCC's default, but Clang's is older.
    flags = ["-std=c++17", *source.flags, "-include", str(COMPATIBILITY), "-Wno-unknown-warning-option"]
    run = subprocess.run([TIDY, "--quiet", source.path, "--", *flags], capture_output=True, text=True, check=False)
    print(f"{source.path.relative_to(ROOT)}\n{run.stdout}{run.stderr if run.returncode else ''}", end="", flush=True)
    if run.returncode == 0:
        stamp.touch()
    return run.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("--jobs", type=int, required=True)
    parser.add_argument("files", type=Path, nargs="+")
    arguments = parser.parse_args()
    arguments.cache.mkdir(parents=True, exist_ok=True)
    version = subprocess.check_output([TIDY, "--version"]).splitlines()[0]

    known = read_sources()
    wanted = [file.resolve() for file in arguments.files if file.suffix == ".cxx"]
    for path in wanted:
        if path not in known:
            print(f"{path.relative_to(ROOT)}: skipped, since no build folder has compiled it")
    with ThreadPoolExecutor(arguments.jobs) as pool:
        results = pool.map(
            lambda source: check(source, source.list_inputs(), arguments.cache, version),
            [known[path] for path in wanted if path in known],
        )
        return 0 if all(list(results)) else 1


if __name__ == "__main__":
    sys.exit(main())
