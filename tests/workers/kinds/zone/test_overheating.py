"""The comfort columns, recomputed from the hours with pythermalcomfort's adaptive band.

TM52's criteria are as given in the help of IES VE 2021, "Adaptive Comfort Criteria".
"""

import numpy as np
import pytest

from nocturna_workers.engine.totals import Comfort
from nocturna_workers.kinds.zone.comfort import tm52_criteria_failed
from zone_cases import simulated, steady_weather, weather

FLAT = {"use": "residential", "ceiling": "roof", "windows": {"by_day": True}}


def running_mean_c(climate):
    """The recursion of EN 16798-1, for each day. It is run twice round the year."""
    daily_c, means_c = weather(climate).dry_bulb_c.reshape(365, 24).mean(axis=1), [15.0]
    for yesterday_c in np.tile(daily_c, 2)[:-1]:
        means_c.append(0.2 * yesterday_c + 0.8 * means_c[-1])
    return np.array(means_c[365:])


def band_c(hours, climate, category):
    # Its first import compiles all its models, which at the top every pytest process would do.
    from pythermalcomfort.models import adaptive_en

    mean_c = np.clip(running_mean_c(climate), 10, 30)[hours.index.day_of_year - 1]
    band = adaptive_en(25, 25, mean_c, v=0.1, round_output=False)
    return [getattr(band, f"tmp_cmf_cat_{'i' * category}_{edge}") for edge in ("low", "up")]


@pytest.mark.parametrize("category", [1, 2, 3])
def test_the_adaptive_band_is_that_of_pythermalcomfort(category):
    hours = simulated(season="year", comfort={"category": category}).hourly
    lower_c, upper_c = band_c(hours, "Madrid", category)
    assert hours["adaptive_lower_c"].to_numpy() == pytest.approx(lower_c, abs=1e-4)
    assert hours["adaptive_upper_c"].to_numpy() == pytest.approx(upper_c, abs=1e-4)


def test_the_band_stops_rising_at_a_running_mean_of_30():
    hours = simulated(steady_weather(36)).hourly
    assert hours["adaptive_upper_c"].to_numpy() == pytest.approx(0.33 * 30 + 18.8 + 3)


def comfort_columns(hours, prefix, occupied, lower_c, upper_c):
    all_c, air_c = hours[f"{prefix}operative_c"], hours[f"{prefix}air_c"]
    felt_c, excess_k = all_c[occupied], (all_c - upper_c)[occupied].clip(lower=0)
    cold_h, hot_h = (all_c < lower_c)[occupied].sum(), (excess_k > 0).sum()
    rounded_k = np.floor(excess_k + 0.5)
    summer_k = rounded_k[rounded_k.index.month.isin(range(5, 10))]
    criteria = [
        ((summer_k if len(summer_k) else rounded_k) >= 1).mean() > 0.03,
        rounded_k.resample("D").sum().max() > 6,
        rounded_k.max() > 4,
    ]
    return {
        **{f"hours_above_{limit}c": (felt_c > limit).sum() for limit in (25, 27, 29)},
        "hours_below_20c": (felt_c < 20).sum(),
        "hours_above_adaptive": hot_h,
        "hours_below_adaptive": cold_h,
        "hours_outside_adaptive": hot_h + cold_h,
        "overheating_share": hot_h / len(felt_c),
        "overheating_degree_hours_kh": excess_k.sum(),
        "tm52_criteria_failed": sum(map(int, criteria)),
        "night_hours_above_26c": (all_c.between_time("22:00", "06:00") > 26).sum(),
        **{f"operative_{name}_c": felt_c.agg(name) for name in ("min", "mean", "max")},
        **{f"air_{name}_c": air_c.agg(name) for name in ("min", "mean", "max")},
    }


def test_every_comfort_column_follows_from_the_hours():
    failures = set()
    for climate, building, season, category in [
        ("Madrid", FLAT, "year", 2),
        ("Madrid", FLAT | {"mass": "heavy"}, "summer", 1),
        ("Madrid", {}, {"start": "10-01", "end": "11-30"}, 2),
        ("London", FLAT | {"mass": "light"}, "year", 1),
        ("London", {"windows": {"by_day": True}}, "year", 3),
        ("London", FLAT | {"window_ratio": 0.1}, "summer", 2),
    ]:
        keys = {"building": building, "comfort": {"category": category}, "season": season}
        result = simulated(climate, mode="comfort", night_ventilation={"ach": 4}, **keys)
        hours, clock = result.hourly, result.hourly.index
        at_work = (clock.day_of_week < 5) & (clock.hour >= 8) & (clock.hour < 18)
        occupied = at_work | ("use" in building)
        for prefix in ("", "base_"):
            expected = comfort_columns(hours, prefix, occupied, *band_c(hours, climate, category))
            found = {name: result.metrics[prefix + name] for name in expected}
            assert found == pytest.approx(expected, rel=1e-4)
            failures.add(found["tm52_criteria_failed"])
    assert failures == {0, 1, 2, 3}


@pytest.mark.parametrize(
    ("figures", "failed"),
    [
        ({"summer_exceeding_h": 30, "worst_day_kh": 6, "worst_excess_k": 4}, 0),
        ({"summer_exceeding_h": 31}, 1),
        ({"worst_day_kh": 7}, 1),
        ({"worst_excess_k": 5}, 1),
        ({"exceeding_h": 500}, 0),  # outside May to September
    ],
)
def test_a_room_exactly_at_a_limit_of_tm52_passes(figures, failed):
    comfort = Comfort()
    for name, value in (figures | {"summer_h": 1000}).items():
        setattr(comfort, name, value)
    assert tm52_criteria_failed(comfort, np.array(2000.0)) == failed


@pytest.mark.usefixtures("in_double")
def test_night_air_can_stop_at_the_lower_edge_of_the_band():
    flat = {"use": "residential", "mass": "light"}
    free, stopped = (
        simulated(
            mode="comfort",
            building=flat,
            night_ventilation={"ach": 15, "min_room_c": 10, "stop_at_adaptive": stops},
        )
        for stops in (False, True)
    )
    running = stopped.hourly.query("fan_share > 0")
    assert (running["air_c"] - running["adaptive_lower_c"]).min() == pytest.approx(0, abs=1e-6)
    assert stopped.metrics["hours_below_adaptive"] < free.metrics["hours_below_adaptive"] / 4
