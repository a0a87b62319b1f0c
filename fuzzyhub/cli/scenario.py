"""The study and the scenario that the flags of `solve` and `sweep` describe."""

import argparse
from dataclasses import replace
from typing import Any

from fuzzyhub.cli import values
from fuzzyhub.cli.flags import Range
from fuzzyhub.cli.reading import dataset_from_flags, rate_card_from_flags
from fuzzyhub.core.base.errors import InputError, raise_faults
from fuzzyhub.core.choices.declaring import declared
from fuzzyhub.core.choices.rates import LEG_FACTORS, Rates
from fuzzyhub.core.choices.settings import Preferences, Settings
from fuzzyhub.core.choices.site_columns import SITE_COLUMNS
from fuzzyhub.core.data.edits import Scaling
from fuzzyhub.core.data.sites import Sites
from fuzzyhub.core.model.today import Baseline
from fuzzyhub.core.studies.converting import period_doubts, using_column, with_units
from fuzzyhub.core.studies.study import Scenario, Study, Units
from fuzzyhub.io.samples import load_sample
from fuzzyhub.io.study.archive import load_study
from fuzzyhub.roads.needs import with_roads
from fuzzyhub.solve.calibrating import calibrate


def study_from_flags(args: argparse.Namespace) -> tuple[Study, Scenario]:
    """The study, and its scenario with the flags laid over it."""
    study = _source(args)
    study = with_units(study, _units(args, study.units), as_label=True)
    scenario, sites = study.scenario(args.scenario), study.dataset.sites
    settings = scenario.settings
    # A column headed "per year" beside monthly flows covers twelve periods, unless a flag says otherwise.
    for column, names in SITE_COLUMNS.items():
        if getattr(args, names.switch) and not getattr(settings, names.switch):
            settings = using_column(settings, column, sites, study.units)
        elif names.periods and (args.products or args.plants_from_sites) and args.flows:
            for_plants_alone: dict[str, Any] = {names.switch: False}
            settings = replace(using_column(settings, column, sites, study.units), **for_plants_alone)
    scenario = replace(
        scenario,
        name=args.name or scenario.name,
        settings=replace(settings, **_settings(args, sites) | _delivery_prices(args, study)),
        preferences=replace(scenario.preferences, **_given(args, Preferences)),
        today=_today(args, scenario.today, sites),
    )
    if rates := {leg: rate for leg in LEG_FACTORS if (rate := getattr(args, f"{leg}_rate"))}:
        clashes = (leg for leg in rates if getattr(args, LEG_FACTORS[leg]) is not None)
        raise_faults(f"--{leg}-rate sets --{LEG_FACTORS[leg]}. Give one of the two." for leg in clashes)
        known = scenario.preferences.rates
        kept = known if known and known.explain(study.dataset, scenario.settings) else Rates()
        scenario = scenario.with_rates(study.dataset, replace(kept, **rates))
    scenario = scenario.in_units(study.units)
    dataset = study.dataset.labelled(name=args.title) if args.title else study.dataset
    dataset = with_roads(dataset, scenario.settings, [*scenario.today.hubs, *getattr(args, "why_not", ())])
    if args.calibrate:
        scenario = replace(scenario, settings=calibrate(dataset, scenario.settings, scenario.today))
    return replace(study, dataset=dataset), scenario


def study_notices(study: Study, scenario: Scenario) -> tuple[str, ...]:
    return *study.dataset.notices, *period_doubts(scenario.settings, study.dataset.sites, study.units)


def _source(args: argparse.Namespace) -> Study:
    if sum(source is not None for source in (args.study, args.sample, args.flows)) != 1:
        raise InputError("Give one source of data: a STUDY, --sample NAME or --flows FILE.")
    if args.flows is None:
        if args.costs or args.sites or args.distances or args.products or args.ledger:
            flags = "--costs and --sites go with --flows, as do --distances, --products and --ledger."
            raise InputError(f"{flags} A study or a sample brings its own.")
        return load_study(args.study) if args.sample is None else load_sample(args.sample)
    hubs: Any = args.hubs.values[0] if isinstance(args.hubs, Range) else args.hubs
    if hubs is None:
        raise InputError("Say how many hubs to place, with --hubs.")
    settings = Settings(hubs=hubs)
    dataset, units = dataset_from_flags(args)
    return Study(dataset, (Scenario(name=args.name or "Base", settings=settings),), units)


def _units(args: argparse.Namespace, units: Units) -> Units:
    if args.period_label is not None:
        units = units.with_period(args.period_label.replace("working-day", "working day"))
    given = {"currency": args.currency, "flow": args.flow_unit, "per_year": args.periods_per_year}
    return replace(units, **{name: value for name, value in given.items() if value is not None})


def _settings(args: argparse.Namespace, sites: Sites) -> dict[str, Any]:
    changes = _given(args, Settings)
    if isinstance(args.min_service, Range):
        changes["min_service"] = args.min_service.values[0], args.min_service.distance
    if args.scale:
        changes["scale"] = [scaling(text, factor, sites) for text, factor in args.scale]
    if args.added_sites:
        changes["added_sites"] = {name: place[::-1] if sites.geographic else place for name, place in args.added_sites}
    return changes


def _delivery_prices(args: argparse.Namespace, study: Study) -> dict[str, Any]:
    """A card or a fit takes the place of the one that a study had, and of the calibration that went with it."""
    if not (args.rate_card or args.fit_tariff):
        return {}
    units = replace(study.units, flow=args.flow_unit or study.units.flow)
    card = rate_card_from_flags(args, units) if args.rate_card else None
    return {"rate_card": card, "fit_tariff": bool(args.fit_tariff), "calibration": args.calibration or 1.0}


def scaling(text: str, factor: float, sites: Sites) -> Scaling:
    """A site's name may hold a colon, so what precedes one is a column only if the sites have that column."""
    column, colon, rest = text.partition(":")
    if colon and column.strip().casefold() in map(str.casefold, sites.columns):
        return Scaling(values.sites(rest), factor, column.strip())
    return Scaling(values.sites(text), factor)


def _today(args: argparse.Namespace, today: Baseline, sites: Sites) -> Baseline:
    if args.today is not None:
        today = Baseline(args.today)
    elif args.today_from_sites:
        if sites.hubs_today is None:
            raise InputError("The sites file marks no hub of today. Add such a column, or name them with --today A,B.")
        today = Baseline(tuple(site for site, is_hub in zip(sites.ids, sites.hubs_today, strict=True) if is_hub))
    return replace(today, first_hub={**today.first_hub, **dict(args.today_first_hub or ())})


def _given(args: argparse.Namespace, record: type[Settings | Preferences]) -> dict[str, Any]:
    flags = {name: getattr(args, name, None) for name in declared(record)}
    return {name: value for name, value in flags.items() if value is not None and not isinstance(value, Range)}
