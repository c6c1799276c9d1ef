"""Rewrite the folder asp_solutions/, which holds a complete ASP program for each level in levels/."""

from pathlib import Path

import tileplan

ROOT = Path(__file__).parents[1]


def emit_programs() -> dict[Path, str]:
    """Return the text that each file in asp_solutions/ should have, by the file's path."""
    programs = {}
    for level_path in sorted(ROOT.glob("levels/*/*.*")):
        program_path = ROOT / "asp_solutions" / level_path.parent.name / f"{level_path.stem}.lp"
        programs[program_path] = tileplan.emit(tileplan.load(level_path))["level.lp"]
    return programs


def main() -> None:
    programs = emit_programs()
    for obsolete_path in set(ROOT.glob("asp_solutions/*/*.lp")) - programs.keys():
        obsolete_path.unlink()
    for path, program in programs.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(program.encode())


if __name__ == "__main__":
    main()
