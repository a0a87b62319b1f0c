"""Well-known places, as (longitude, latitude)."""

import numpy as np

from fuzzyhub import Costs, Dataset, Sites

PLACES = {
    "London": (-0.13, 51.51), "Manchester": (-2.24, 53.48), "Glasgow": (-4.25, 55.86), "Dublin": (-6.26, 53.35),
    "Belfast": (-5.93, 54.60), "Cork": (-8.47, 51.90), "Paris": (2.35, 48.85), "Lille": (3.06, 50.63),
    "Milan": (9.19, 45.46), "Venice": (12.33, 45.44), "Rome": (12.50, 41.90), "Bari": (16.87, 41.12),
    "Reggio": (15.66, 38.11), "Messina": (15.55, 38.19), "Catania": (15.07, 37.50), "Sassari": (8.56, 40.73),
    "Barcelona": (2.16, 41.39), "Tirana": (19.82, 41.33), "Zadar": (15.23, 44.12), "Copenhagen": (12.57, 55.68),
    "Malmö": (13.00, 55.61), "Odense": (10.39, 55.40), "Stockholm": (18.07, 59.33), "Turku": (22.27, 60.45),
    "Helsinki": (24.94, 60.17), "Tallinn": (24.75, 59.44), "Gdańsk": (18.65, 54.35), "Vilnius": (25.28, 54.69),
    "Dubai": (55.27, 25.20), "Bandar Abbas": (56.28, 27.19), "Doha": (51.53, 25.29), "Manama": (50.59, 26.23),
    "Aomori": (140.74, 40.82), "Hakodate": (140.73, 41.78), "Osaka": (135.50, 34.69), "Fukuoka": (130.40, 33.59),
    "Kōchi": (133.53, 33.56), "Yerevan": (44.51, 40.18), "Kars": (43.09, 40.60), "Oujda": (-1.91, 34.68),
    "Tlemcen": (-1.32, 34.88), "Seoul": (126.98, 37.57), "Pyongyang": (125.75, 39.03), "Lahore": (74.35, 31.56),
    "Amritsar": (74.87, 31.63), "Milwaukee": (-87.91, 43.04), "Grand Rapids": (-85.67, 42.96),
    "Panama": (-79.52, 8.99), "Medellín": (-75.56, 6.25), "Miami": (-80.19, 25.77), "Havana": (-82.38, 23.13),
    "Reykjavík": (-21.90, 64.14), "Akureyri": (-18.09, 65.68), "Biscay": (-5.0, 45.5), "Capri": (14.24, 40.55),
    "Auckland": (174.76, -36.85), "Christchurch": (172.63, -43.53),
}  # fmt: skip


def sites_at(*names):
    return Sites(names, coordinates=[PLACES[name] for name in names], geographic=True)


def dataset_at(*names, seed=0):
    flows = np.random.default_rng(seed).integers(1, 100, (len(names),) * 2) * (1 - np.eye(len(names)))
    return Dataset(sites_at(*names), flows, Costs(rate=1))
