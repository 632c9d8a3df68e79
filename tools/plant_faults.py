"""Plant one fault at a time in a copy of the package, and see that the tests notice each."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
FAULTS = tomllib.loads((ROOT / "tools/faults.toml").read_text(encoding="utf-8"))["faults"]


def tests_pass(copy: Path, file: str) -> bool:
    """Run the tests of the file's own layer. The chapters would catch more, but slowly."""
    tests = f"tests/{Path(file).parent}" if "/" in file else "tests/test_cli.py"
    command = [sys.executable, "-B", "-m", "pytest", "-x", "-q", tests]
    outcome = subprocess.run(command, cwd=copy, capture_output=True, text=True)
    if outcome.returncode > 1:
        sys.exit(f"The tests could not run with {file} changed:\n{outcome.stdout}")
    return outcome.returncode == 0


def survivors(copy: Path) -> int:
    for name in ("cycloidlib", "tests", "book"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", copy)
    for file in {Path(file).parent: file for file, _, _ in FAULTS}.values():
        if not tests_pass(copy, file):
            sys.exit(f"The tests of {file} fail with no fault planted.")
    count = 0
    for file, right, wrong in FAULTS:
        path = copy / "cycloidlib" / file
        source = path.read_text(encoding="utf-8")
        path.write_text(source.replace(right, wrong), encoding="utf-8")
        survived = tests_pass(copy, file)
        path.write_text(source, encoding="utf-8")
        print("SURVIVED" if survived else "caught  ", file, repr(wrong), flush=True)
        count += survived
    return count


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        missed = survivors(Path(folder))
    print(f"{len(FAULTS) - missed} of {len(FAULTS)} faults were caught.")
    sys.exit(missed > 0)
