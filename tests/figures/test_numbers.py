import pytest

from fuzzyhub import Sites, Units
from fuzzyhub.figures.labels import listed, site_names
from fuzzyhub.figures.numbers import cost, money, money_range, number, percent
from fuzzyhub.figures.palette import channels, palette
from fuzzyhub.figures.short_names import few_sites, name_cutter


@pytest.mark.parametrize(
    ("value", "text"),
    [(0, "0"), (0.123456, "0.123"), (12.5, "12.5"), (100, "100"), (142173.4, "142,173"), (-2.5e6, "−2,500,000"),
     (5.6171e9, "5.62 billion"), (3e-9, "3e-09"), (1e40, "1e+40")],
)  # fmt: skip
def test_numbers_are_rounded_for_reading(value, text):
    assert number(value) == text


@pytest.mark.parametrize(
    ("share", "text"),
    [(0, "0%"), (1e-17, "0%"), (1e-6, "<0.01%"), (0.0041, "0.41%"), (0.042, "4.2%"),
     (0.999, ">99%"), (1, "100%"), (-0.37, "−37%")],
)  # fmt: skip
def test_a_share_that_is_neither_none_nor_all_never_reads_as_either(share, text):
    assert percent(share) == text


def test_a_change_too_small_to_show_has_no_sign():
    assert [percent(share, signed=True) for share in (1e-6, -1e-6, 0.022)] == ["≈0%", "≈0%", "+2.2%"]


def test_a_currency_sign_leads_and_a_currency_word_follows():
    assert cost(1200.4, Units(currency="€", period="day")) == "€1,200 per day"
    assert money(-4.5, Units(currency="$")) == "−$4.50"
    assert money_range(900, 1200, Units(currency="CHF")) == "900 to 1,200 CHF"
    assert cost(7, Units()) == "7"


def test_lists_read_aloud_and_long_ones_are_cut():
    assert [listed(list(words), 2) for words in ("A", "AB", "ABC", "ABCD")] == [
        "A",
        "A and B",
        "A, B and C",
        "A, B and 2 more",
    ]


def test_sites_that_share_a_name_are_told_apart():
    sites = Sites(("JFK", "LGA", "BOS"), ("New York", "New York", "Boston"))
    assert list(site_names(sites).values()) == ["New York (JFK)", "New York (LGA)", "Boston"]


def luminance(colour):
    linear = [c / 3294.6 if c <= 10 else ((c / 255 + 0.055) / 1.055) ** 2.4 for c in channels(colour)]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("dark", [False, True])
def test_text_has_the_contrast_that_wcag_asks_for(dark):
    colours = palette(dark)
    for ink in (colours.text, colours.muted, colours.blue):
        darker, lighter = sorted(map(luminance, (ink, colours.paper)))
        assert (lighter + 0.05) / (darker + 0.05) >= 4.5


def test_long_names_keep_the_words_that_tell_them_apart():
    names = [f"Regional Distribution Centre {town} North" for town in ("Amol", "Qom", "Yazd")]
    cut = name_cutter([*names, "Llanfairpwllgwyngyll"])
    assert [cut(name, 16) for name in names] == ["… Amol …", "… Qom …", "… Yazd …"]
    assert (cut(names[0], 60), cut("Llanfairpwllgwyngyll", 10)) == (names[0], "Llanfairp…")
    sites = Sites(tuple(f"{'Depot ' * 10}{number}" for number in range(9)))
    assert few_sites(sites, sites.ids) == f"{sites.ids[0]}, {sites.ids[1]} and 7 more"
