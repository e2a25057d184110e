"""Which techniques each zone of a building has, and which of its decks holds the pipes."""

from collections.abc import Iterable
from typing import TypeVar, cast

from nocturna_schemas.kinds.building.case import WholeBuilding, unknown_zone
from nocturna_schemas.kinds.building.layout import Layout, PlacedZone
from nocturna_schemas.kinds.building.techniques import (
    BuildingSlab,
    BuildingTechniques,
    BuildingVentilation,
)
from nocturna_schemas.kinds.zone.techniques import (
    ActiveSlab,
    NightVentilation,
    RoofPond,
    Techniques,
)
from nocturna_schemas.section import Section

_Design = TypeVar("_Design", bound=Section)

# All the slabs of a building draw on one source, so no zone has these keys to itself.
SOURCE_KEYS = (
    *("source", "source_efficiency", "storeys", "cooler_capacity_w_m2", "cooler_fan_ratio"),
    *(key for key in ActiveSlab.model_fields if key.startswith(("borehole_", "ground_"))),
)


class Misfit(ValueError):
    """The techniques cannot be built into this building."""


def _plain(model: type[_Design], design: Section) -> _Design:
    """Without the keys that choose zones."""
    keys = {key: getattr(design, key) for key in model.model_fields}
    return cast(_Design, model.model_construct(**keys))


def _named(case: WholeBuilding, key: str, names: Iterable[str]) -> dict[str, str]:
    """The zones that some names stand for, each with the narrowest name that does."""
    groups, names = case.groups(), list(names)
    for name in names:
        if name not in groups:
            raise Misfit(f"{key}: {unknown_zone(name, list(groups))}")
    return {zone: name for name, zones in groups.items() if name in names for zone in zones}


def _serves_none(key: str, names: Iterable[str]) -> Misfit:
    """Such a design would pass for a technique that saves nothing."""
    return Misfit(
        f"{key}.zones: there is no {' or '.join(map(repr, names))} in a form of under 3 storeys, "
        f"so {key} would serve no zone"
    )


def _served(
    case: WholeBuilding,
    key: str,
    model: type[_Design],
    design: BuildingVentilation | BuildingSlab,
    by_default: list[str],
) -> dict[str, _Design]:
    zones = _named(case, f"{key}.zones", design.zones) if design.zones else by_default
    own = _named(case, f"{key}.by_zone", design.by_zone)
    if not (zones or own):
        raise _serves_none(key, design.zones)
    found = dict.fromkeys(zones, _plain(model, design))
    return found | {zone: _plain(model, design.by_zone[name]) for zone, name in own.items()}


def _usual_zones(layout: Layout) -> list[PlacedZone]:
    """Those that a technique serves unless it names others."""
    conditioned = [zone for zone in layout.zones if zone.keys.conditioned]
    return conditioned or [zone for zone in layout.zones if zone.keys.occupied] or [*layout.zones]


def _night_air(
    case: WholeBuilding, layout: Layout, air: BuildingVentilation
) -> dict[str, NightVentilation]:
    zones = _usual_zones(layout)
    if air.drive == "windows":  # a core has none
        zones = [zone for zone in zones if zone.room.building.windows] or zones
    return _served(case, "night_ventilation", NightVentilation, air, [z.name for z in zones])


def _slabs(case: WholeBuilding, layout: Layout, slab: BuildingSlab) -> dict[str, ActiveSlab]:
    """Each with its `element` settled: the ceiling if a storey lies over it, or else the floor.
    Where the zone below has taken that floor, it is the roof."""
    for name, own in slab.by_zone.items():
        if key := next((k for k in SOURCE_KEYS if getattr(own, k) != getattr(slab, k)), None):
            raise Misfit(
                f"active_slab.by_zone.{name}.{key}: all the slabs of a building share one source; "
                f"set active_slab.{key}"
            )
    is_one_room = sum(zone.keys.multiplier for zone in layout.zones) == 1
    if slab.source == "roof_pond" and slab.storeys > 1 and not is_one_room:
        raise Misfit(
            "active_slab.storeys is for a single room. In a building the pond is as large as the "
            "roofs, and feeds every slab"
        )
    usual = [zone.name for zone in _usual_zones(layout)]
    served, settled = _served(case, "active_slab", ActiveSlab, slab, usual), dict[str, ActiveSlab]()
    for index, zone in enumerate(layout.zones):
        if zone.name not in served:
            continue
        own = served[zone.name]
        under = [layout.zones[deck.second].name for deck in layout.decks if deck.first == index]
        is_taken = any(settled[name].element == "ceiling" for name in under if name in settled)
        is_covered = zone.room.building.ceiling == "storey" or any(
            deck.second == index for deck in layout.decks
        )
        element = own.element or ("ceiling" if is_covered or is_taken else "floor")
        settled[zone.name] = own.model_copy(update={"element": element})
    for deck in layout.decks:
        upper, lower = (layout.zones[index].name for index in deck[:2])
        elements = [settled[name].element for name in (upper, lower) if name in settled]
        if elements == ["floor", "ceiling"]:
            raise Misfit(
                f"active_slab.element: the floor of {upper!r} is the ceiling of {lower!r}, and one "
                "deck holds the pipes of one zone"
            )
    return settled


def pond_zones(case: WholeBuilding, layout: Layout, techniques: BuildingTechniques) -> list[str]:
    """Those whose roofs give the pond its area."""
    roofed = [zone.name for zone in layout.zones if zone.room.building.ceiling == "roof"]
    pond = techniques.roof_pond
    if pond is None or not pond.zones:
        return roofed
    for name in pond.zones:
        named = _named(case, "roof_pond.zones", [name])
        if named and not named.keys() & roofed:
            raise Misfit(f"roof_pond.zones: {name!r} has no roof for the pond to lie on")
    if not (chosen := _named(case, "roof_pond.zones", pond.zones)):
        raise _serves_none("roof_pond", pond.zones)
    return [name for name in roofed if name in chosen]


def equipment_of(
    case: WholeBuilding, layout: Layout, techniques: BuildingTechniques
) -> list[Techniques]:
    """The techniques of each zone, as a zone study would have them. Raises `Misfit`."""
    air, slab, pond = techniques.night_ventilation, techniques.active_slab, techniques.roof_pond
    airs = _night_air(case, layout, air) if air else {}
    slabs = _slabs(case, layout, slab) if slab else {}
    wet = pond_zones(case, layout, techniques) if pond else []
    if pond and not wet and not techniques.pond_feeds_slab():
        raise Misfit("roof_pond has no roof to lie on, and no slab with source: roof_pond to feed")
    wet += list(slabs) if techniques.pond_feeds_slab() else []
    return [
        Techniques.model_construct(
            night_ventilation=airs.get(zone.name),
            active_slab=slabs.get(zone.name),
            roof_pond=_plain(RoofPond, pond) if pond and zone.name in wet else None,
        )
        for zone in layout.zones
    ]
