from dataclasses import replace
from io import BytesIO

import pytest
from PIL import Image
from pptx import Presentation

from fuzzyhub import Look, Scenario, Study
from fuzzyhub.report.documents import build_report
from fuzzyhub.report.documents.branding import logo
from tests.figures.cases import six_sites

ORIENTATION, TURN_RIGHT = 0x0112, 6


def saved(image, kind, **options):
    image.save(file := BytesIO(), kind, **options)
    return Look(logo=file.getvalue())


@pytest.mark.slow
def test_a_phones_picture_stands_upright_on_the_slides():
    wide, exif = Image.new("RGB", (80, 20), "red"), Image.Exif()
    wide.paste("blue", (0, 0, 40, 20))
    exif[ORIENTATION] = TURN_RIGHT
    look, solution = saved(wide, "MPO", save_all=True, append_images=[wide], exif=exif), six_sites()
    study = Study(solution.problem.dataset, [Scenario(settings=solution.problem.settings, solution=solution)])
    slide = Presentation(BytesIO(build_report(replace(study, look=look), "pptx"))).slides[0]
    shape = next(shape for shape in slide.shapes if shape.name == "Logo")
    assert shape.height == pytest.approx(4 * shape.width, rel=1e-3)
    assert Image.open(BytesIO(shape.image.blob)).getpixel((10, 5))[:3] == pytest.approx((0, 0, 255), abs=9)


@pytest.mark.parametrize(("mode", "grey", "kind"), [("I;16", 0x8000, "PNG"), ("CMYK", (0, 0, 0, 127), "JPEG")])
def test_a_logo_keeps_its_colour_in_any_mode(mode, grey, kind):
    drawn = Image.open(BytesIO(logo(saved(Image.new(mode, (8, 8), grey), kind)).png))
    assert drawn.getpixel((4, 4)) == pytest.approx((128, 128, 128, 255), abs=2)
