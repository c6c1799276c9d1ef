"""Write asp_solutions/ anew from levels/ and encodings/."""

from pathlib import Path

import tileplan

ROOT = Path(__file__).parents[1]


def programs() -> dict[Path, str]:
    return {
        ROOT / "asp_solutions" / level.parent.name / f"{level.stem}.lp": tileplan.emit(tileplan.load(level))[
            "level.lp"
        ]
        for level in sorted(ROOT.glob("levels/*/*.*"))
    }


if __name__ == "__main__":
    fresh = programs()
    for stale in set(ROOT.glob("asp_solutions/*/*.lp")) - fresh.keys():
        stale.unlink()
    for path, program in fresh.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(program.encode())
