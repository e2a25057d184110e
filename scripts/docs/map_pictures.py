"""Redraw the manual's maps and its inspected case, and print the table of docs/maps.md.

python scripts/docs/map_pictures.py SCRATCH PART... [--swec FOLDER]

The parts are spain, europe, world, office, case and errors.
Each study runs into a folder of SCRATCH, and is not run again if its rows are there.
"""

import argparse
import io
import subprocess
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import nocturna
from nocturna.cli.demo import DEMO_STUDY
from nocturna.figures.canvas import house_style, rendered
from nocturna.geography.interpolation import Network
from nocturna.kinds.building.figures import draw_plan
from nocturna.kinds.replay import subject_of
from nocturna.maps import geography
from nocturna.planning.plan import plan_study

sys.path += [str(Path(__file__).parents[2] / folder) for folder in ("benchmarks", "tests")]
from manual import blocks
from pages import ROOT, table
from reference_data import reference_path
from speed.atlas import DESIGNS, EUROPE


def save(figure: Figure, name: str, dots_per_inch: int = 160) -> None:
    _save(_picture(figure, dots_per_inch), name)


def _picture(figure: Figure, dots_per_inch: int) -> Image.Image:
    picture = Image.open(io.BytesIO(rendered(figure, "png", 2 * dots_per_inch)))
    return picture.convert("RGB").reduce(2)


def _save(picture: Image.Image, name: str) -> None:
    """With a palette, to keep the repository small."""
    picture = picture.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
    picture.save(ROOT / "docs/images" / f"{name}.png", optimize=True)


def _on_the_grid(scratch: Path, name: str, region: list[int] | None) -> nocturna.Run:
    if (out := scratch / name).exists():
        return nocturna.open_run(out)
    climate = {"path": str(reference_path("climate/world-monthly.nc")), "region": region}
    study = nocturna.Study.model_validate(DESIGNS | {"climates": [climate], "modes": ["energy"]})
    return nocturna.run(study, out, report=False)


def draw_europe(scratch: Path) -> None:
    run, title = (
        _on_the_grid(scratch, "europe", EUROPE),
        "Cooling saved by night ventilation in Europe",
    )
    save(run.map("total_saving_fraction", where="building.mass=medium", title=title), "europe", 140)


def draw_world(scratch: Path) -> None:
    run, title = _on_the_grid(scratch, "world", None), "Where night ventilation works"
    save(run.map("applicability", where="building.mass=heavy", title=title), "world", 220)


def draw_spain(scratch: Path) -> None:
    demo = nocturna.run(DEMO_STUDY, scratch / "demo", report=False)
    where = {"variant": "night air by windows", "building.mass": "heavy"}
    title = "Cooling saved by leaving a heavy office's windows open at night"
    save(demo.map("total_saving_fraction", where=where, title=title), "spain-atlas")
    save(demo.map("suitability", by="building.mass"), "spain-suitability")

    atlas = nocturna.run(ROOT / "studies/spain-atlas.yaml", scratch / "atlas", report=False)
    save(atlas.map("applicability", by=["building.mass", "variant"]), "spain-applicability")

    where = {"building.mass": "heavy", "variant": "night ventilation"}
    options = {"where": where, "width": "one-column"}
    left, right = (
        _picture(atlas.map("applicability", **options, **look), 140)
        for look in ({}, {"language": "es", "palette": "grey", "no_title": True})
    )
    pair = Image.new("RGB", (left.width + right.width, max(left.height, right.height)), "white")
    pair.paste(left)
    pair.paste(right, (left.width, 0))
    _save(pair, "one-column")

    flat = nocturna.run(ROOT / "studies/overheating.yaml", scratch / "flat", report=False)
    opening = {"building.windows.open_area_ratio": 0.02}
    save(flat.map("applicability", by="warming_k", where=opening), "spain-overheating")

    sources = nocturna.run(ROOT / "studies/slab-sources.yaml", scratch / "sources", report=False)
    no_roof = ["variant!=roof pond", "variant!=sky radiator"]
    for name, kept in (("spain-sources", None), ("spain-sources-no-roof", no_roof)):
        save(sources.map("electricity_saving_kwh_m2", best="variant", where=kept), name, 120)


def draw_office(scratch: Path) -> None:
    study = nocturna.Study.from_file(ROOT / "studies/office-block.yaml")
    office = nocturna.run(study, scratch / "office", report=False)
    save(office.map("total_saving_fraction", by="variant"), "office-block")
    batch = next(plan_study(study, ["builtin:spain/Sevilla"]).batches())
    with house_style():
        plan = draw_plan(subject_of(batch).layout(), "Plan", "studies/office-block.yaml")
    save(plan, "office-block-plan", 120)


def draw_case(scratch: Path) -> None:
    """A case of the tutorial's office."""
    study, out = scratch / "tutorial.yaml", scratch / "tutorial"
    scratch.mkdir(parents=True, exist_ok=True)
    study.write_text(blocks("docs/tutorial.md", "yaml")[0], "utf-8")
    rows = nocturna.run(study, out, climates="builtin:europe/Madrid", report=False).table()
    [case_id] = rows.query("building_mass == 'heavy' and night_ventilation_ach == 8").case_id
    picture = scratch / "case.png"
    inspect = [sys.executable, "-m", "nocturna", "inspect", str(out), case_id, "-o", str(picture)]
    subprocess.run(inspect, check=True)
    _save(Image.open(picture).convert("RGB").reduce(2), "inspect")


def print_errors(scratch: Path, climates: list[str]) -> None:
    """Leave-one-out errors for the share of cooling that night ventilation saves."""
    grid = {"building.mass": ["light", "medium", "heavy"], "night_ventilation.ach": [4, 10, 30]}
    study = nocturna.Study.model_validate({"modes": ["energy"], "grid": grid})
    lines = []
    for index, source in enumerate(climates):
        rows = nocturna.run(
            study, scratch / f"errors-{index}", climates=source, report=False
        ).table()
        designs = ["building_mass", "night_ventilation_ach"]
        savings = rows.pivot(index="climate", columns=designs, values="saving_fraction")
        values, sites = 100 * savings.to_numpy(), rows.groupby("climate").first()
        network = Network(sites.latitude.to_numpy(), sites.longitude.to_numpy())
        distance_km = geography.distances_km(network.positions, network.positions)
        np.fill_diagonal(distance_km, np.inf)
        weights = distance_km**-2 / (distance_km**-2).sum(axis=1, keepdims=True)
        guesses = network.fit(values).left_out, weights @ values, values[distance_km.argmin(axis=1)]
        errors = np.sqrt(np.mean((np.array(guesses) - values) ** 2, axis=1))
        means = [f"{error:.1f}" for error in errors.mean(axis=1)]
        wins = f"{np.sum(errors.argmin(axis=0) == 0)} of {errors.shape[1]}"
        lines.append([f"`{Path(source).name}`", *means, wins])
    methods = ["Kriging", "Inverse distance", "Nearest station"]
    print(table(["Climates", *methods, "Designs where kriging wins"], lines))


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("scratch", type=Path)
    parser.add_argument(
        "parts", nargs="+", choices=["spain", "europe", "world", "office", "case", "errors"]
    )
    parser.add_argument("--swec", action="append", default=[], metavar="FOLDER")
    given = parser.parse_args()
    drawings = {
        "spain": draw_spain,
        "europe": draw_europe,
        "world": draw_world,
        "office": draw_office,
        "case": draw_case,
    }
    for part in given.parts:
        if part == "errors":
            print_errors(given.scratch, [*given.swec, "builtin:spain", "builtin:europe"])
        else:
            drawings[part](given.scratch)
