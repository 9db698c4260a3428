"""Speed and memory at fleet size, beside the script that an engineer would write instead."""

import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import AUDITOR, Command, ratio, side_by_side

HERE = Path(__file__).parent


def inventory(folder: Path, count: int, suffix: str = "csv") -> Path:
    """It is made in another process, since a child's peak memory starts from its parent's."""
    path = folder / f"pumps-{count}.{suffix}"
    subprocess.run([sys.executable, HERE / "make_fleet.py", str(count), path], check=True)
    return path


def auditing(path: Path, formats: str = "csv") -> Command:
    return [*AUDITOR, "run", path, "--format", formats, "--out", path.parent / "out"]


def main(folder: Path) -> None:
    small, usual, large = (inventory(folder, count) for count in (10_000, 100_000, 1_000_000))
    print("100,000 pumps, from CSV to findings.csv")
    script: Command = [sys.executable, HERE / "baseline.py", usual, folder / "margins.csv"]
    baseline, ours = side_by_side({"baseline": script, "auditor": auditing(usual)}, rounds=5)
    ratio("auditor / baseline", ours.seconds / baseline.seconds, 4)

    print("Scaling")
    sizes = {"10,000": small, "100,000": usual, "1,000,000": large}
    costs = side_by_side({name: auditing(path) for name, path in sizes.items()}, rounds=2)
    ratio("100,000 / 10,000", costs[1].seconds / costs[0].seconds, 10)
    ratio("1,000,000 / 100,000", costs[2].seconds / costs[1].seconds, 10)

    print("Memory at 100,000 pumps")
    routes = {
        "from XLSX to findings.csv": auditing(inventory(folder, 100_000, "xlsx")),
        "from CSV to the PDF and audit.json": auditing(usual, "pdf,json"),
    }
    peak = max(each.megabytes for each in side_by_side(routes, rounds=1))
    ratio("greatest peak, GB", peak / 1000, 1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
