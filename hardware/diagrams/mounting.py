"""Sketches of where the sensors go. They are not to scale."""

from sheet import BLUE, GREY, Point, Sheet


def outlet() -> Sheet:
    sheet = Sheet("Metering an open outlet", (-3.5, 8.8))
    sheet.wire((-3, 1), (-3, 7.5), (1, 7.5), (1, 6.7))
    sheet.wire((-2.4, 1), (-2.4, 6.9), (0.4, 6.9), (0.4, 6.7))
    sheet.text((-2.7, 0.4), "From the\npump")
    sheet.wire((0.7, 6.6), (0.7, 4.6), colour=BLUE, dashed=True)
    sheet.text((1.3, 6.6), "Air gap: no pressure goes back to the pump", "left")
    sheet.wire((-0.8, 6), (-0.8, 2.4), (2.2, 2.4))
    sheet.wire((2.2, 2.9), (2.2, 0), (4.5, 0))
    sheet.wire((2.8, 2.9), (2.8, 0.6), (4.5, 0.6))
    sheet.wire((2.8, 2.4), (3.8, 2.4), (3.8, 5), (4.6, 5))
    sheet.wire((3.8, 6), (3.8, 5.5), (4.6, 5.5))
    sheet.text((4.8, 5.25), "Overflow (not metered)", "left")
    sheet.wire((-0.8, 5.6), (3.8, 5.6), colour=GREY, dashed=True)
    sheet.text((2.4, 5.9), "Screen")
    sheet.wire((-0.8, 4.5), (3.8, 4.5), colour=BLUE)
    sheet.text((0.9, 3.7), "Header tank")
    sheet.text((0.7, 2.75), "Grit settles", size=10, colour=GREY)
    sheet.box((4.5, -0.2), (7.5, 0.8), "Meter")
    sheet.text((6, -0.7), "Always full, with straight pipe on both sides")
    sheet.wire((7.5, 0), (10, 0), (10, 1.8), (11.5, 1.8))
    sheet.wire((7.5, 0.6), (9.4, 0.6), (9.4, 2.4), (11.5, 2.4))
    sheet.text((11.7, 2.1), "Open spout,\nabove the meter", "left")
    sheet.wire((3.8, 4.5), (11, 4.5), colour=GREY, dashed=True)
    sheet.wire((10.7, 4.5), (10.7, 2.4), colour=GREY)
    sheet.text((10.9, 3.5), "Head", "left")
    return sheet


def rotor_pickup() -> Sheet:
    sheet = Sheet("Rotor speed below a nacelle that yaws", (-7, 11.4))
    sheet.box((-1.6, 7), (1.6, 9), "Bevel gears")
    sheet.wire((-1.6, 8), (-3.4, 8))
    sheet.wire((-3.4, 5.6), (-3.8, 8), (-3.4, 10.4), (-3.4, 5.6))
    sheet.text((-4.1, 8), "Rotor", "right")
    sheet.wire((1.6, 8), (4, 8), (5.6, 8.9), (5.6, 7.1), (4, 8))
    sheet.box((-1.3, 6.4), (-0.3, 7))
    sheet.box((0.3, 6.4), (1.3, 7))
    _callout(sheet, (1.3, 6.7), "Yaw bearing:\nno wire passes above it")
    sheet.wire((-1.2, 6.4), (-2.6, 0))
    sheet.wire((1.2, 6.4), (2.6, 0))
    sheet.box((-0.1, 0), (0.1, 7))
    _callout(sheet, (0.1, 5.2), "Vertical shaft")
    sheet.box((-0.6, 2.2), (0.6, 2.7))
    sheet.box((0.6, 2.3), (0.8, 2.6))
    sheet.box((-0.8, 2.3), (-0.6, 2.6))
    sheet.wire((-0.8, 2.45), (-3.2, 2.45), colour=GREY, dashed=True)
    sheet.text((-3.4, 2.45), "Collar with magnets,\nevenly spaced", "right")
    sheet.box((1.05, 2.25), (1.5, 2.65))
    sheet.wire((1.5, 2.45), (2.06, 2.45))
    _callout(sheet, (2.06, 2.45), "Pickup on the tower,\n2 to 4 mm from the magnets")
    sheet.box((-0.45, 1.1), (0.45, 1.6))
    _callout(sheet, (0.45, 1.35), "Shaft bearing")
    sheet.text((0, -0.5), "To the pump")
    return sheet


def _callout(sheet: Sheet, at: Point, words: str) -> None:
    sheet.wire(at, (3.2, at[1]), colour=GREY, dashed=True)
    sheet.text((3.4, at[1]), words, "left")
