"""How a scenario's deliveries are priced, as its data comes and goes."""

from dataclasses import replace

from fuzzyhub.core.choices.rate_card import RateCard
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.studies.study import Study


def has_tariff(settings: Settings) -> bool:
    return settings.fit_tariff or settings.rate_card is not None


def can_be_fitted(dataset: Dataset) -> bool:
    fit = dataset.ledger.fits.get(dataset.geography.source or "table") if dataset.ledger else None
    return bool(fit and fit.formula)


def suits_a_fit(dataset: Dataset) -> bool:
    """A tariff prices the last leg, so it is the first guess only for charges that cover no other."""
    return dataset.ledger is not None and dataset.ledger.of_deliveries and can_be_fitted(dataset)


def priced_by(settings: Settings, *, fit: bool = False, card: RateCard | None = None) -> Settings:
    """With neither, by the rates. A calibration belonged to the earlier prices."""
    return replace(settings, fit_tariff=fit, rate_card=card, calibration=1.0)


def with_pricing(study: Study, earlier: Dataset | None, card: RateCard | None) -> Study:
    """A card that came with the files prices every scenario. A tariff that the data no longer allows is dropped."""
    dataset, is_first_ledger = study.dataset, earlier is not None and earlier.ledger is None

    def repriced(settings: Settings) -> Settings:
        if card and card != settings.rate_card:
            return priced_by(settings, card=card)
        if dataset.ledger is None or (settings.fit_tariff and not can_be_fitted(dataset)):
            return priced_by(settings)
        return priced_by(settings, fit=True) if is_first_ledger and not card and suits_a_fit(dataset) else settings

    return replace(study, scenarios=tuple(replace(one, settings=repriced(one.settings)) for one in study.scenarios))
