"""Runs the main job with an installed Shelfplanner, from outside the checkout: `python main_job.py COMMAND...`."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Program:
    command: Sequence[str]
    # Files are named relative to it, so that the program may be one that sees other paths, as under Wine.
    folder: Path
    environment: Mapping[str, str] | None = None

    def run(self, *arguments: str, status: int = 0) -> str:
        done = subprocess.run(
            [*self.command, *arguments],
            cwd=self.folder,
            env=self.environment,
            input="",
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=1200,
        )
        if done.returncode != status or "Traceback" in done.stderr:
            sys.exit(f"FAILED: {' '.join(arguments)} ended with {done.returncode}\n{done.stdout[-2000:]}{done.stderr}")
        return done.stdout

    def answer(self, *arguments: str, status: int = 0) -> Any:
        return json.loads(self.run(*arguments, "--json", status=status))


_STARTED = time.monotonic()


def expect(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {what}")
    print(f"ok {time.monotonic() - _STARTED:4.0f} s  {what}", flush=True)


def is_pack(path: Path) -> bool:
    content = path.read_bytes()
    return content.startswith(b"%PDF") and b"/FontFile" in content and len(re.findall(rb"/Type /Page\b", content)) > 1


def main_job(program: Program) -> None:
    folder = program.folder
    program.run("self-test")
    expect(True, "self-test ends with status 0")
    program.run("template", "template.xlsx")
    expect(not program.answer("check", "template.xlsx", status=2)["ready"], "the empty template is not ready")
    program.run("example", "store.xlsx")
    today = program.answer("evaluate", "store.xlsx")["profit"]
    plan = program.answer("optimize", "store.xlsx", "--out", "plan.shelfplan")
    expect(
        today < plan["profit"] <= plan["upper_bound"] and plan["placements"],
        f"the example store goes from {today:,.2f} to {plan['profit']:,.2f}, placed on its shelves",
    )
    program.run("report", "plan.shelfplan", "--out", "pack.pdf")
    expect(is_pack(folder / "pack.pdf"), "the saved plan gives a pack")

    next_month(program, plan)

    (folder / "stores").mkdir()
    for name in ("North", "شمال"):
        shutil.copy(folder / "store.xlsx", folder / "stores" / f"{name}.xlsx")
    (folder / "stores" / "Broken.xlsx").write_bytes(b"PK\x03\x04 cut short")
    stores = program.answer("batch", "stores", "--out", "plans", status=2)["stores"]
    expect(
        [store["profit"] for store in stores] == [None, plan["profit"], plan["profit"]]
        and is_pack(folder / "plans" / "شمال.pdf"),
        "batch plans two stores and reports a broken one",
    )


def next_month(program: Program, plan: dict[str, Any]) -> None:
    """Tick the plan off, add four weeks in which all sold as before, and plan one category."""
    changes = program.answer("adopt", "plan.shelfplan", "--out", "shop.shelfplan")["changes"]
    expect(changes == plan["changes"], f"adopt puts its {changes} changes on the shelves")
    items = [item for item in program.answer("check", "store.xlsx")["items"] if plan["facings"][item["sku"]]]
    lines = [f"2025-W{week},{item['sku']},{item['units']:.0f}" for week in range(15, 19) for item in items]
    (program.folder / "april.csv").write_text("\n".join(["Week,SKU,Units sold", *lines]), encoding="utf-8")
    added = program.answer("update", "shop.shelfplan", "april.csv", "--out", "shop.shelfplan")["summary"][0]
    expect("28 days" in added, added)
    category = items[0]["category"]
    reset = program.answer("optimize", "shop.shelfplan", "--category", category, "--tidy", "--report", "order.pdf")
    others = [item["sku"] for item in items if item["category"] != category]
    expect(
        all(reset["facings"][sku] == plan["facings"][sku] for sku in others)
        and (program.folder / "order.pdf").read_bytes().startswith(b"%PDF"),
        f"a reset of {category} leaves the rest alone, and gives a work order",
    )


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main_job(Program(sys.argv[1:], Path(scratch)))
