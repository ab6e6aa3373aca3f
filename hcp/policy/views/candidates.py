"""Every reading that may mean something for a model, the likeliest first."""

from collections.abc import Iterator
from functools import partial
from typing import get_args

import numpy as np

from hcp.model.layout import Field
from hcp.policy.views.readings import ACTION, STAGE, Form, Group, Part, Reading, Statistic, View
from hcp.policy.views.roles import Roles

COMPARABLE = (
    4  # a column and a field within this factor may be in one unit, as a time and a deadline
)


def candidates(roles: Roles) -> View:
    readings = [
        *_of_costs(roles),
        *(each for field in roles.model.layout.fields for each in _of_field(roles, field)),
        *(each for table in roles.arrays for each in _of_vector(roles, table)),
        *(each for table in roles.arrays for each in _of_imbalance(roles, table)),
        *(each for table in roles.oriented for each in _of_matrix(roles, table)),
        *(each for table in roles.oriented for each in _of_weighed_sets(roles, table)),
        *(each for table in roles.oriented for each in _of_rows(roles, table)),
    ]
    of_actions = [each for each in readings if _varies_by_action(each)]
    return View(
        of_actions=tuple(of_actions),
        of_state=tuple(each for each in readings if not _varies_by_action(each)),
    )


def _varies_by_action(reading: Reading) -> bool:
    if reading.form in ("mean", "least"):
        return False
    if reading.source in ("column", "element", "relation", "entry"):
        is_state_wide = reading.item == STAGE or not reading.item.startswith("@")
        return not is_state_wide or reading.other == ACTION
    return reading.source in ("action", "change", "share", "slack")


def _of_costs(roles: Roles) -> Iterator[Reading]:
    yield from (Reading(source="progress"), Reading(source="choices"))
    if roles.by_stage:
        yield Reading(source="action")
    parts: list[Part] = ["paid"]
    if roles.model.takes_worst:
        parts.append("step")
        yield Reading(source="level")
    for part in parts:
        for form in get_args(Form):
            yield Reading(source="change", part=part, form=form)
    if roles.model.has("bound"):
        bound = partial(Reading, source="change", part="bound")
        yield from (bound(), bound(form="against"), bound(form="rank"))


def _of_field(roles: Roles, field: Field) -> Iterator[Reading]:
    if field.name in roles.places:
        return
    if field.kind == "bool":
        yield from (Reading(source=s, part="sum", field=field.name) for s in ("change", "level"))
        return
    parts: list[Part] = ["members" if field.kind == "set" else "sum"]
    if field.is_array:
        parts += ["most", "least", "spread"]
        for item in roles.indices_of_field(field.name):
            element = partial(Reading, source="element", part="sum", field=field.name, item=item)
            yield element()
            if item != STAGE:
                yield element(form="excess")
    for part in parts:
        read = partial(Reading, part=part, field=field.name)
        yield from (read(source=source) for source in ("change", "pace", "room", "level"))
        if field.kind != "set" or roles.by_stage:
            yield read(source="share")
        if field.kind != "set" and not roles.by_stage:
            yield read(source="change", form="against")
            yield read(source="change", form="mean")


def _of_vector(roles: Roles, table: str) -> Iterator[Reading]:
    values = roles.tables[0].array(table)
    if values.ndim != 1:
        return
    for item in roles.indices_of(table):
        yield Reading(source="column", table=table, item=item)
        if item != STAGE:
            yield Reading(source="column", table=table, item=item, form="against")
            yield Reading(source="column", table=table, item=item, form="mean")
        for field in roles.model.layout.fields:
            if field.kind in ("set", "bool") or field.name in roles.places or item != roles.subject:
                continue
            ratio = np.abs(values).max() / (roles.extent(field.name) or np.inf)
            if 1 / COMPARABLE < ratio < COMPARABLE:
                part: Part = "most" if field.is_array else "sum"
                read = partial(Reading, source="slack", table=table, item=item, field=field.name)
                yield from (read(part=part, form=form) for form in ("plain", "excess", "mean"))
    if roles.indices_of(table):
        yield from (Reading(source="column", table=table, item=place) for place in roles.places)


def _of_matrix(roles: Roles, table: str) -> Iterator[Reading]:
    values = roles.tables[0].array(table)
    if values.ndim != 2:
        return
    is_graded = len(np.unique(values)) > 2
    for item in roles.indices_of(table):
        read = partial(Reading, table=table, item=item)
        if item == STAGE and roles.has_length(table, "actions", axis=1):
            yield from (read(source="entry", other=ACTION, form=f) for f in ("plain", "excess"))
        for group, is_open in _groups(roles, table, item):
            statistics: list[Statistic] = ["mean"]
            if is_open and is_graded:
                statistics += ["least", "second"] if values.min() >= 0 else []
                statistics += ["most"] if item == STAGE or group[0] == "ahead" else []
            for statistic in statistics:
                relate = partial(read, group=group, statistic=statistic)
                yield relate(source="relation")
                if statistic == "mean" and item != STAGE:
                    yield relate(source="relation", form="excess")
                yield from (relate(source="relation", item=place) for place in roles.places)
                for over in _still_to_come(roles, item):
                    yield relate(source="total", over=over)
                    if statistic == "mean":
                        yield relate(source="unevenness", over=over)
        if roles.has_members(table, axis=1) or values.shape[0] == values.shape[1]:
            yield from (read(source="entry", other=place) for place in roles.places)


def _of_imbalance(roles: Roles, table: str) -> Iterator[Reading]:
    """In an order, what counts of a square matrix may be how an item's row and column differ."""
    values = roles.tables[0].array(table)
    if roles.by_stage or f"{table}.T" not in roles.oriented or values.shape != values.T.shape:
        return
    for item in roles.indices_of(table):
        (group,) = _still_to_come(roles, item)
        read = partial(Reading, table=f"{table}.D", item=item, group=group)
        yield from (read(source="relation", form=form) for form in ("plain", "excess"))
        yield read(source="unevenness", over=group)


def _groups(roles: Roles, table: str, item: str) -> Iterator[tuple[Group, bool]]:
    """Those that an item may be related to, and whether its nearest among them matters."""
    has_stages = roles.has_length(table, "stages", axis=1)
    if roles.has_members(table, axis=1):
        for name in roles.sets:
            if item == STAGE:
                yield from ((("in", name), True), (("out", name), False))
                if has_stages:
                    yield from ((("out_ahead", name), False), (("sides", name), False))
                continue
            open_side = roles.open_side(name)
            for group in (("in", name), ("out", name)):
                yield group, group == open_side
    is_of_actions = item == ACTION and not roles.by_stage and roles.has_length(table, "actions", 1)
    if is_of_actions and not any(map(roles.offers_all_of, roles.sets)):
        yield ("offered", ""), not any(map(roles.open_side, roles.sets))
    if has_stages and (item == STAGE or roles.by_stage or roles.pays_by_stage(table)):
        yield ("ahead", ""), item != STAGE


def _still_to_come(roles: Roles, item: str) -> list[Group]:
    if item == STAGE:
        return [("ahead", "")]
    sides = [side for side in map(roles.open_side, roles.sets) if side]
    return sides[:1] or [("offered", "")]


def _of_weighed_sets(roles: Roles, table: str) -> Iterator[Reading]:
    if not roles.has_members(table):
        return
    values = roles.tables[0].array(table)
    columns = [table] if values.ndim == 1 else [f"{table}:mean", f"{table}:near"]
    for name in roles.sets:
        for column in columns:
            read = partial(Reading, field=name, table=column)
            yield read(source="pace", part="members")
            if roles.by_stage or not roles.open_side(name):
                yield read(source="change", part="members")
            if roles.by_stage and roles.has_length(table, "stages"):
                yield from (read(source=source, part="ahead") for source in ("change", "level"))


def _of_rows(roles: Roles, table: str) -> Iterator[Reading]:
    values = roles.tables[0].array(table)
    if values.ndim == 1:
        summaries = ["rank"]
    elif values.shape[0] == values.shape[1]:
        summaries = ["size", "near", *(["first"] if roles.places else [])]
    else:
        summaries = ["mean", "least", "most", "first", "last", "slope"]
    for item in roles.indices_of(table):
        yield from (Reading(source="column", table=f"{table}:{s}", item=item) for s in summaries)
        if "slope" in summaries and not roles.by_stage:
            over = _still_to_come(roles, item)[0]
            if over[1]:
                for summary in ("slope", "first", "last"):
                    column = f"{table}:{summary}"
                    yield Reading(source="pace", part="members", field=over[1], table=column)
