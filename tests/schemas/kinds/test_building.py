"""Plans, presets and inherited keys. Expected areas are worked out by hand."""

import math

import pytest

import nocturna
from building_cases import box, case, cases, planned
from nocturna import InputError
from nocturna.kinds.building.zone_tables import envelope_rows
from nocturna.planning.plan import plan_study
from nocturna_schemas.kinds.building.equipment import equipment_of
from nocturna_schemas.parameters import identity

PAIR = {"a": {"plan": box(0, 0, 4, 5)}, "b": {"plan": box(4, 0, 8, 5)}}
BAR = {"preset": "bar", "storeys": 3}


def areas(**base):
    """By zone: floor, exterior wall, window, shared wall and roof."""
    rows = envelope_rows(case(**base).layout())[1:]
    return {row[0]: [float(cell.replace(",", "")) for cell in row[3:]] for row in rows}


def rooms(**base):
    return {zone.name: zone.room.building for zone in case(**base).layout().zones}


def test_walls_floors_and_roofs_follow_from_the_plans():
    zones = {
        "ell": {"plan": [[0, 0], [10, 0], [10, 4], [4, 4], [4, 9], [0, 9]]},
        "nook": {"plan": box(4, 4, 7, 6)},
        "upper": {"plan": box(-2, 0, 5, 4), "storey": 1},
    }
    assert areas(zones=zones) == {
        "ell": [60, 3 * 33 - 9, 9, 3 * 5, 40],
        "nook": [6, 3 * 5, 0, 3 * 5, 6],
        "upper": [28, 3 * 22 - 6.3, 6.3, 0, 28],
    }
    found = rooms(zones=zones)
    assert (found["ell"].floor, found["upper"].floor) == ("ground", "outdoors")
    assert found["nook"].exterior_sides() == ("back", "left")  # north and east


def test_a_taller_zone_is_outdoors_above_its_neighbours_roof():
    zones = PAIR | {"a": PAIR["a"] | {"building": {"height_m": 5}}}
    assert areas(zones=zones, building={"window_ratio": 0})["a"] == [20, 13 * 5 + 5 * 2, 0, 15, 20]


def test_a_plan_may_be_written_in_any_way():
    spellings = [
        box(0, 0, 4, 5),
        box(0, 0, 4, 5)[::-1],
        [[2, 0], [4, 0], [4, 5], [4, 5], [0, 5], [0, 0], [2, 0]],
        [["4", 5], [0, 5], [0, 0], [4.0, 0]],
    ]
    assert len({identity(case(zones={"Salón": {"plan": plan}})) for plan in spellings}) == 1


def test_turned_plans_with_rounded_survey_coordinates_still_touch():
    def turned(plan):
        cos, sin = math.cos(0.5), math.sin(0.5)
        corners = [(235e3 + x * cos - y * sin, 4141e3 + x * sin + y * cos) for x, y in plan]
        return {"plan": [[round(x, 3), round(y, 3)] for x, y in corners]}

    zones = {"a": turned(box(0, 0, 4, 5)), "b": turned(box(4, 1, 8, 3))}
    layout = case(zones=zones | {"c": turned(box(0, 1, 4, 4)) | {"storey": 1}}).layout()
    assert [wall.area_m2 for wall in layout.walls] == [pytest.approx(6, abs=0.01)]
    assert [deck[:2] for deck in layout.decks] == [(2, 0)]
    assert layout.zones[2].room.building.floor == "storey"
    assert len(layout.zones[0].outline.facades) == 4


@pytest.mark.parametrize(
    ("form", "zone_count", "floor_m2", "window_m2"),
    [
        ({"preset": "bar", "storeys": 1}, 3, 288, 0.3 * 3 * 48),
        ({"preset": "perimeter_and_core", "storeys": 7}, 15, 7 * 288, 7 * 0.3 * 3 * 72),
        ({"preset": "house", "storeys": 2}, 3, 3 * 288, 2 * 0.3 * 3 * 72),
    ],
)
def test_a_preset_fills_its_block(form, zone_count, floor_m2, window_m2):
    counts = {name: zone.multiplier for name, zone in case(form=form).zones.items()}
    found = areas(form=form)
    totals = [sum(counts[name] * each[k] for name, each in found.items()) for k in range(5)]
    assert len(found) == zone_count
    assert (totals[0], totals[2], totals[4]) == pytest.approx((floor_m2, window_m2, 288), rel=2e-3)


def test_the_narrower_name_wins():
    zones = {
        "top_front": {"building.window_ratio": 0.6},
        "front": {"building": {"window_ratio": 0.5, "mass": "medium"}},
        "top": {"building": {"window_ratio": 0.1, "infiltration_ach": 1}},
        "ground_back": None,
    }
    found = rooms(form=BAR, zones=zones, building={"mass": "heavy", "window_ratio": 0.2})
    front = found["top_front"]
    assert (front.window_ratio, front.mass, front.infiltration_ach) == (0.6, "medium", 1)
    assert (found["ground_front"].window_ratio, found["top_back"].window_ratio_back) == (0.5, 0.1)
    assert (found["middle_back"].mass, found["middle_back"].floor) == ("heavy", "outdoors")


def test_a_zone_changes_one_key_of_what_it_inherits():
    base = {
        "building": {"use": "residential", "wall": "ours", "shading": {"fin_depth_m": 1}},
        "zones": PAIR,
        "zones.a.building": {"use.gains_w_m2": 9, "shading.overhang_depth_m": 2},
    }
    layers = [
        {"material": "foam", "thickness_m": 0.1},
        {"material": "concrete", "thickness_m": 0.2},
    ]
    grid = {"zones.a.building.wall.layers.0.thickness_m": [0.05, 0.1]}
    found = cases(base=base, grid=grid, include=[{"constructions": {"ours": layers}}])
    a, b = (zone.building for zone in found[0][0].zones.values())
    assert (a.shading.fin_depth_m, a.shading.overhang_depth_m) == (1, 2)
    assert (a.schedules().gains_w_m2, a.schedules().occupied) == (9, b.schedules().occupied)
    assert [piece.thickness_m for piece in a.slices("wall")] == [0.05, 0.2]
    assert (len(found), str(b.wall)) == (2, "ours")


def test_a_zone_that_returns_to_a_default_is_another_case():
    base = {"building.mass": "heavy", "zones": PAIR}
    assert len(cases(base=base, grid={"zones.a.building.mass": ["medium", "heavy", "HEAVY"]})) == 2
    assert len(cases(base={"form": {}}, grid={"building.window_ratio_back": [0, 0.3]})) == 2


def test_a_sample_may_vary_a_zone():
    ranges = {"zones.a.multiplier": {"from": 1, "to": 9}, "building.height_m": {"from": 2, "to": 4}}
    found = [each for each, _ in cases(base={"zones": PAIR}, sample={"count": 8, "ranges": ranges})]
    assert len({each.zones["a"].multiplier for each in found}) > 4
    assert all(each.zones["b"].building.height_m == each.building.height_m for each in found)


def test_each_zone_gets_its_techniques():
    air = {"ach": 4, "zones": ["front"], "by_zone": {"top": {"end_h": 6}, "top_back": {"ach": 9}}}
    base = {"form": BAR, "building.mass": "heavy", "night_ventilation": air, "active_slab": {}}
    ((building, techniques),) = cases(base=base)
    layout = building.layout()
    own = dict(
        zip([z.name for z in layout.zones], equipment_of(building, layout, techniques), strict=True)
    )
    airs = {
        name: (t.night_ventilation.ach, t.night_ventilation.end_h)
        for name, t in own.items()
        if t.night_ventilation
    }
    assert airs == {
        **dict.fromkeys(["ground_front", "middle_front"], (4, 8)),
        **dict.fromkeys(["top_front", "top_corridor"], (4, 6)),
        "top_back": (9, 8),
    }
    assert [t.active_slab and t.active_slab.element for t in own.values()] == [
        *["ceiling", None, "ceiling"] * 3
    ]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("c: {plan: [[3, 1], [6, 1], [6, 9], [3, 9]]}", r"line 6: .*'c' overlaps '[ab]' by"),
        ("c: {plan: [[1, 1], [2, 1], [2, 3], [1, 3]]}", r"line 6: .*'c' overlaps 'a' by 2 m²"),
        (
            "c: {plan: [[0, 5], [4, 9], [4, 5], [0, 9]]}",
            r"line 6: base.zones.c.plan: .*crosses .* \[2, 7\]",
        ),
        ("c: {plan: [[0, 5.2], [4, 5.2], [4, 9], [0, 9]]}", r"gap of 0.2 m .* 'a' and 'c'"),
        ("c: {plan: [[0, 5], [4, 5], [9, 5]]}", "zones.c.plan: .*one line"),
        ("c: {plan: [[0, 5000], [4000, 5000], [0, 9000]]}", "Corners are in metres"),
        ("c: {plan: [0, 5, 4, 9]}", r"zones.c.plan: expected corners as \[x, y\]"),
        ("c: {storey: 1}", "line 6: .*'c' has no `plan`"),
        ("c: 7", "line 6: .*expected the keys of a zone"),
        ("c: {plan: *a, storey: 2}", "line 6: .*no zone is on storey 1"),
        ("7: {plan: *a, storey: 1}", "line 6: .*begin with a letter"),
        ("c: {plan: *a, storey: 1, mass: heavy}", "line 6: .*under the zone's `building`"),
        ("c: {plan: *a, storey: 1, active_slab: {}}", "line 6: .*active_slab.zones"),
        ("c: {plan: *a, storey: 1, building: {mas: heavy}}", "line 6: .*did you mean 'mass'"),
        (
            "c: {plan: *a, storey: 1, building: {height_m: 0}}",
            "line 6: .*c.building.height_m: 0 is out",
        ),
        ("c: {plan: *a, storey: 1, building: {floor_area_m2: 9}}", "line 6: .*follows from"),
        (
            "c: {plan: *a, storey: 1, building: {orientation_deg: 9}}",
            "line 6: .*turns with the whole",
        ),
        (
            "c: {plan: *a, storey: 1, building: {heating_setpoint_c: 30}}",
            "in the zone 'c', building.heat",
        ),
        (
            "}doors: [{between: [a, bb], width_m: 1}]",
            "line 6: .*no zone is named 'bb'; did you mean 'b'",
        ),
        ("}doors: [{between: [a, a], width_m: 1}]", "share no wall"),
        ("}doors: [{between: [a, b], width_m: 9}]", "line 6: .*18 m² is larger than the 15 m²"),
        ("}doors: [{between: [a, b]}]", "needs width_m"),
        (
            "}night_ventilation: {zones: [z]}",
            "line 6: .*night_ventilation.zones: no zone is named 'z'",
        ),
        (
            "}night_ventilation: {by_zone: {a: {ach: -1}}}",
            "line 6: .*by_zone.a.ach: -1 is out of range",
        ),
        ("}active_slab: {by_zone: {a: {source: borehole}}}", "line 6: .*share one source"),
        ("}active_slab: {by_zone: {a: {source_efficiency: 4}}}", "line 6: .*share one source"),
        ("c.1: {plan: *a, storey: 1}", "line 6: .*'c.1' cannot name a zone: a dot"),
        ("bb: {building: {mass: heavy}}", "line 6: .*'bb' has no `plan`; did you mean 'b'"),
        (
            "c: {plan: [[8, 0], [9, 0], [9, 5], [8, 5]], building: {window_ratio_right: 0.2}}",
            "line 6: .*no exterior wall on its right side, which is on the left of the drawing",
        ),
        ("}active_slab: {source: roof_pond, storeys: 3}", "line 6: .*for a single room"),
        (
            "c: {plan: *a, storey: 1}\n  active_slab: {by_zone: {c: {element: floor}}}",
            "floor of 'c' is the ceiling of 'a'",
        ),
        ("}form: {preset: perimeter_and_core, depth_m: 8}", "line 6: .*leaves no core"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, lines, expected):
    file = tmp_path / "study.yaml"
    file.write_text(
        "kind: building\nbase:\n  zones:\n    a: {plan: &a [[0, 0], [4, 0], [4, 5], [0, 5]]}\n"
        "    b: {plan: [[4, 0], [8, 0], [8, 5], [4, 5]]}\n"
        + (f"  {lines[1:]}" if lines[0] == "}" else f"    {lines}")
    )
    with pytest.raises(InputError, match=expected):
        plan_study(nocturna.Study.from_file(file), ["builtin:europe/Madrid"])


@pytest.mark.parametrize(
    ("base", "expected"),
    [
        ({}, "needs `zones`, or a `form`"),
        ({"form": {}, "zones.frnt.multiplier": 2}, "did you mean 'front'"),
        ({"form": {}, "zones.front.building.height_m": 0}, "base.zones.front.building.height_m"),
        ({"form": {}, "building.height_m": 0}, "base.building.height_m"),
        (
            {"zones": {f"z{n}": {"plan": box(n, 0, n + 1, 3)} for n in range(65)}},
            "64 zones at most",
        ),
    ],
)
def test_mistakes_in_the_whole(tmp_path, base, expected):
    with pytest.raises(InputError, match=expected):
        planned(base=base)


def test_a_form_needs_its_kind():
    with pytest.raises(InputError, match="it needs `kind: building`"):
        plan_study(nocturna.Study(base={"form": {}}), ["builtin:europe/Madrid"])


def test_a_zone_of_a_form_glazes_its_facade_by_its_own_ratio():
    own = {"zones.back.building.window_ratio": 0.6, "zones.top_back.building.window_ratio": 0.1}
    zones = case(form={"storeys": 2}, **own).layout().zones
    ratios = {zone.name: max(zone.room.building.window_ratios()) for zone in zones}
    assert (ratios["ground_back"], ratios["top_back"], ratios["top_front"]) == (0.6, 0.1, 0.3)


@pytest.mark.parametrize("technique", ["night_ventilation", "active_slab", "roof_pond"])
def test_a_technique_that_would_serve_no_zone_is_refused(technique):
    base = {"form": BAR | {"storeys": 2}, technique: {"zones": ["middle"]}}
    with pytest.raises(InputError, match=f"{technique}.zones: there is no 'middle' .* no zone"):
        planned(base=base)


def test_a_sweep_of_heights_may_name_a_storey_that_some_lack():
    grid = {"form.storeys": [2, 3]}
    both = {"form": BAR, "night_ventilation.zones": ["ground", "middle"]}
    assert planned(base=both, grid=grid).case_count == 2
    only = {"form": BAR, "night_ventilation.zones": ["middle"]}
    assert planned(base=only, grid=grid, exclude=[{"form.storeys": 2}]).case_count == 1
