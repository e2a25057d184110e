"""How far generated and estimated weather lies from hourly years. Prints docs/weather.md's tables.

python benchmarks/validation/generated_weather.py estimates $NOCTURNA_REFERENCE_DATA/weather
python benchmarks/validation/generated_weather.py savings $NOCTURNA_REFERENCE_DATA/weather
"""

import argparse
import csv
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import nocturna
from nocturna.climates import load_climates
from nocturna_schemas.climate_source import ClimateSource
from nocturna_workers.weather import humidity
from nocturna_workers.weather.daily import daily_sums, monthly_means
from nocturna_workers.weather.derivation import Derivation
from nocturna_workers.weather.sun import sun_path
from nocturna_workers.weather.year import Weather

SUMMER_MONTHS = slice(5, 9)
DESERTS = ("Phoenix", "noLineEnding")
# Zones of the building code are synthetic, and the other is a second download of one site.
NOT_REAL = ("D3_peninsula", "sevilla.met", "2005_2016")
TECHNIQUES = {
    "night ventilation": {"night_ventilation": {"ach": 10, "start_h": 22, "end_h": 8}},
    "active slab": {"active_slab": {"source": "constant", "water_c": 18, "pitch_m": 0.15}},
}


def sources(folder: Path, *sets: str) -> list[dict[str, Any]]:
    """The usable files of some sets, as entries of a study."""
    with (folder / "index.csv").open(encoding="utf-8") as index:
        rows = [row for row in csv.DictReader(index) if row["file"].startswith(sets)]
    entries = []
    for row in rows:
        if row["status"] != "FAIL" and "no radiation" not in row["flags"]:
            entry = {"path": str(folder / row["file"]), "name": row["name"]}
            if "without location block" in row["note"]:
                entry |= {"latitude": row["lat"], "longitude": row["lon"]}
            entries.append(entry)
    return entries


def read(entries: Iterable[dict[str, Any]]) -> list[Weather]:
    return list(load_climates([ClimateSource(**e) for e in entries], Path(), "year").climates)


def monthly_figures(year: Weather) -> pd.DataFrame:
    """The columns of the Spanish table, which has no wind."""
    air = year.dry_bulb_c.reshape(365, 24)
    mean = monthly_means(air.mean(axis=1))
    site = ("name", "latitude", "longitude", "elevation_m", "utc_offset_h")
    return pd.DataFrame(
        {key: getattr(year, key) for key in site}
        | {
            "month": range(1, 13),
            "temp_mean_c": mean,
            "temp_max_c": monthly_means(air.max(axis=1)),
            "temp_min_c": monthly_means(air.min(axis=1)),
            "temp_daily_sd_k": np.sqrt(monthly_means(air.mean(axis=1) ** 2) - mean**2),
            "dew_point_c": monthly_means(daily_sums(year.dew_point_c)) / 24,
            "ghi_kwh_m2_day": monthly_means(daily_sums(year.ghi_w_m2)) / 1000,
        }
    )


def print_table(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    headings = list(headings)
    for row in (headings, ["---"] * len(headings), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print()


def humidity_months(year: Weather) -> pd.DataFrame:
    sun = sun_path(year.latitude, year.longitude, -year.utc_offset_h)
    months = monthly_figures(year)
    clearness = 1000 * months.ghi_kwh_m2_day / monthly_means(daily_sums(sun.horizontal_w_m2))
    estimate = humidity.estimated_dew_point_c(year.dry_bulb_c, year.ghi_w_m2, sun)
    months["error_k"] = monthly_means(daily_sums(estimate)) / 24 - months.dew_point_c
    months["gap_k"] = months.temp_min_c - months.dew_point_c
    months["dryness"] = humidity.dryness(months.temp_max_c.to_numpy(), clearness.to_numpy())
    return months.assign(file=year.source)


def estimates(folder: Path) -> None:
    others = read(sources(folder, "world", "samples"))
    real = [y for y in others if not y.humidity_estimated]
    real = [y for y in real if not any(part in y.source for part in NOT_REAL)]
    deserts = [y for y in real if any(part in y.source for part in DESERTS)]
    groups = {
        "Spanish monthly table": read(sources(folder, "spain-swec")),
        "Real years, not desert": [y for y in real if y not in deserts],
        "Real years, desert": deserts,
    }
    months = pd.concat(
        [humidity_months(y).assign(group=g) for g, years in groups.items() for y in years],
        ignore_index=True,
    )
    print("Fit (per dryness, moist gap):", np.polyfit(months.dryness, months.gap_k, 1).round(2))
    for file in months.file.unique():
        own, rest = months.file == file, months[months.file != file]
        fitted = np.polyval(np.polyfit(rest.dryness, rest.gap_k, 1), months.dryness[own])
        months.loc[own, "left_out_k"] = months.gap_k[own] - fitted
    summer = months[months.month.between(6, 9)]
    print_table(
        ["Years", "Count", "Bias", "RMS", "RMS, site left out of the fit", "RMS, no correction"],
        (
            [group, rows.file.nunique(), f"{rows.error_k.mean():+.1f} K"]
            + [
                f"{np.sqrt((rows[k] ** 2).mean()):.1f} K"
                for k in ("error_k", "left_out_k", "gap_k")
            ]
            for group, rows in summer.groupby("group", sort=False)
        ),
    )
    madrid = humidity_months(nocturna.read_weather("builtin:europe/Madrid")).iloc[6]
    print(f"Madrid, July 2019: minimum {madrid.temp_min_c:.1f}, dew point {madrid.dew_point_c:.1f}")
    for year in real:
        if not any("Sky" in sentence for sentence in year.derived):
            print(f"Sky infrared, summer bias, {year.source}: {sky_bias_w_m2(year):+.0f} W/m2")


def sky_bias_w_m2(year: Weather) -> float:
    given = {"dry_bulb": year.dry_bulb_c, "dew_point": year.dew_point_c, "ghi": year.ghi_w_m2}
    derived = Derivation(given, sun_path(year.latitude, year.longitude, -year.utc_offset_h))
    derived.complete(derived.add_global(), year.elevation_m)
    error = daily_sums(derived["sky_infrared"] - year.sky_infrared_w_m2) / 24
    return float(monthly_means(error)[SUMMER_MONTHS].mean())


def saving_kwh_m2(years: list[Weather], technique: str) -> pd.Series:
    cases = {
        (mass, year.name): nocturna.simulate(year, building={"mass": mass}, **TECHNIQUES[technique])
        for mass in ("light", "medium", "heavy")
        for year in years
    }
    return pd.Series({key: case.metrics["saving_kwh_m2"] for key, case in cases.items()})


def generated_twins(years: list[Weather]) -> list[Weather]:
    with tempfile.TemporaryDirectory() as scratch:
        table = Path(scratch, "monthly.csv")
        pd.concat(map(monthly_figures, years)).round(3).to_csv(table, index=False)
        return read([{"path": table}])


def spanish_twins(years: list[Weather]) -> list[Weather]:
    """The two sets spell their places differently, so the nearest is taken."""
    spain = read([{"path": "builtin:spain"}])
    places = np.array([(twin.latitude, twin.longitude) for twin in spain])
    nearest = [np.hypot(*(places - (y.latitude, y.longitude)).T).argmin() for y in years]
    assert len(set(nearest)) == len(years)
    return [replace(spain[i], name=year.name) for i, year in zip(nearest, years, strict=True)]


def in_wind_of(years: list[Weather], twins: list[Weather]) -> list[Weather]:
    """Each twin, in the annual mean wind of its hourly year."""
    winds_m_s = {year.name: np.full_like(year.wind_m_s, year.wind_m_s.mean()) for year in years}
    return [replace(twin, wind_m_s=winds_m_s[twin.name]) for twin in twins]


def savings(folder: Path) -> None:
    swec, world = read(sources(folder, "spain-swec")), read(sources(folder, "world"))
    europe, spain = read([{"path": "builtin:europe"}]), spanish_twins(swec)
    pairs = {
        "SWEC, 50": (swec, spain),
        "Europe 2019, 21": (europe, generated_twins(europe)),
        "World, 8": (world, generated_twins(world)),
    }
    rows = []
    for name, (years, twins) in pairs.items():
        for technique in TECHNIQUES:
            hourly, generated, in_own_wind = (
                saving_kwh_m2(each, technique) for each in (years, twins, in_wind_of(years, twins))
            )
            figures = *differences(hourly, generated), mean_difference(hourly, in_own_wind)
            rows.append([name, technique, *figures])
    headings = ["Hourly years", "Technique", "Mean saving, kWh/m²", "Difference", "Bias"]
    headings += ["Difference by case", "Worst case, kWh/m²", "Difference in the same wind"]
    print_table(headings, rows)
    for file in ("cte/zonaD3.met.gz", "samples/D3_peninsula.epw.gz"):
        dwelling = {"use": "residential", "orientation_deg": 180}
        cooling = nocturna.simulate(folder / file, building=dwelling).metrics["cooling_kwh_m2"]
        print(f"South-facing dwelling, {file}: {cooling:.1f} kWh/m2")


def mean_difference(hourly: pd.Series, generated: pd.Series) -> str:
    return f"{100 * (generated - hourly).abs().mean() / hourly.mean():.1f} %"


def differences(hourly: pd.Series, generated: pd.Series) -> list[str]:
    """Shares of single cases are taken only where the saving is over 1 kWh/m2."""
    difference = generated - hourly
    mass, climate = difference.abs().idxmax()
    return [
        f"{hourly.mean():.1f}",
        mean_difference(hourly, generated),
        f"{100 * difference.mean() / hourly.mean():+.1f} %",
        f"{100 * (difference.abs() / hourly)[hourly > 1].mean():.1f} %",
        f"{generated[mass, climate]:.1f} for {hourly[mass, climate]:.1f} ({climate}, {mass})",
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Check generated and estimated weather.")
    parser.add_argument("part", choices=["estimates", "savings"])
    parser.add_argument("folder", type=Path, help="holds index.csv and the sets that it lists")
    arguments = parser.parse_args()
    {"estimates": estimates, "savings": savings}[arguments.part](arguments.folder.resolve())
