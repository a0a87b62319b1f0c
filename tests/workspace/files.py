"""Small files of a carrier, as a planner would drop them."""

from fuzzyhub.io.reading import Source
from fuzzyhub.workspace.uploads import Upload

TOWNS = {"Berlin": "10115", "Hamburg": "20095", "Munich": "80331", "Cologne": "50667", "Leipzig": "04109"}
FRENCH = {"Paris": "75001", "Lyon": "69001", "Lille": "59000", "Nantes": "44000", "Metz": "57000"}
HEADER = "Date,Origin city,Origin postcode,Destination city,Destination postcode,Pallets,Weight (kg)"


def shipments(months=range(1, 13), towns=TOWNS, pallets=10, more=""):
    """Each lane ships on four days of each month of 2024. Month 13 is January 2025."""
    rows = [
        f"{2024 + (month - 1) // 12}-{(month - 1) % 12 + 1:02}-{day},{start},{towns[start]},{end},{towns[end]},"
        f"{pallets + month + len(start)},900"
        for month in months
        for day in ("01", "10", "19", "28")
        for start in towns
        for end in towns
        if start != end
    ]
    return Source("shipments.csv", "\n".join([HEADER, *rows, more]).encode())


def depots(*towns, name="depots.csv", capacity=24_000):
    rows = (f"{town},yes,{capacity},120000" for town in towns)
    return Source(name, "\n".join(["Depot,Current hub,Capacity (pallets/yr),Annual cost EUR", *rows]).encode())


def dropped(workspace, *sources, upload=None):
    upload = upload or Upload()
    upload.follow(workspace)
    upload.add(list(sources))
    return upload


def use(workspace, *sources, upload=None, way=None):
    """Returns what the page said would change."""
    upload = dropped(workspace, *sources, upload=upload)
    if way:
        upload.choose(way)
    assert upload.proposal(), upload.outcome().error
    changes = " ".join(upload.proposal().changes)
    upload.use(workspace)
    return changes
