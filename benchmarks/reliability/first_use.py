"""Use each part of a fresh installation once, in the working folder. Exits with 0 if all work."""

import json
import subprocess
import sys
from pathlib import Path

from service_study import STUDY, run_study

import made_grids

NIGHT_AIR = {"night_ventilation.ach": [4, 10]}
STUDIES = {
    "zone": STUDY,
    "wall": {"kind": "wall", "grid": {"cycle.charge_h": [6, 8]}},
    "slab": {"kind": "slab", "grid": {"cycle.charge_h": [6, 8]}},
    "building": {
        "kind": "building",
        "climates": ["builtin:europe/Madrid"],
        "base": {"form": {"preset": "bar", "storeys": 2}},
        "grid": NIGHT_AIR,
    },
    "cells": {"climates": [{"path": "monthly.nc"}], "grid": NIGHT_AIR},
}
COMMANDS = [
    "--help",
    "run --help",
    "climates builtin:europe/Madrid",
    "plan zone.yaml --cluster cluster.yaml",
    *(f"run {name}.yaml --out {name} --workers 1" for name in STUDIES),
    "status zone",
    "export zone -o zone.xlsx",
    *(f"map zone --reduce max -o map.{suffix}" for suffix in ("png", "geojson")),
    *(f"map cells --reduce max -o cells.{suffix}" for suffix in ("png", "pdf", "tif", "nc")),
    "climates hourly.nc",
]


def main() -> str | None:
    for name, keys in STUDIES.items():
        Path(f"{name}.yaml").write_text(json.dumps(keys))
    made_grids.save(made_grids.monthly(), Path(), "monthly.nc")
    made_grids.save(made_grids.era5(), Path(), "hourly.nc")
    Path("cluster.yaml").write_text("cores: 2")
    nocturna, failed = [sys.executable, "-m", "nocturna"], []
    for command in COMMANDS:
        ended = subprocess.run([*nocturna, *command.split()], capture_output=True, text=True)
        print(f"nocturna {command}: {'FAILED' if ended.returncode else 'ok'}", flush=True)
        if ended.returncode:
            failed.append(command)
            print(ended.stdout[-1000:], ended.stderr[-3000:], sep="\n")
    failed += [name for name in STUDIES if not Path(name, "report/index.html").exists()]

    serve = [*nocturna, "serve", "--port", "0"]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as service:
        try:
            assert service.stdout is not None
            url, _, token = service.stdout.readline().split()[-1].partition("#token=")
            run_study(url, token)
        finally:
            service.terminate()
    return f"FAILED: {'; '.join(failed)}" if failed else None


if __name__ == "__main__":
    sys.exit(main())
