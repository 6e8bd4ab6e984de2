"""The size of each microtonal accidental that a score can name by its SMuFL glyph.

The names and their meanings are those of the SMuFL 1.4 accidental ranges. Ratios are in cents, to
one decimal place, and the sharps and flats beside them are equal-tempered.
"""

from fractions import Fraction

from .tones import COMMA, Alter, tidy

_SYNTONIC, _SEPTIMAL, _UNDECIMAL = Fraction("21.5"), Fraction("27.3"), Fraction("53.3")
_TWELFTH_TONE = Fraction(50, 3)
_BASES = {"DoubleFlat": -200, "Flat": -100, "Natural": 0, "Sharp": 100, "DoubleSharp": 200}


def _pairs(up: str, down: str, sizes: dict[str, Alter]) -> dict[str, Alter]:
    """Return the glyphs that raise and lower by each size. ``{}`` in a name takes the two words."""
    return {
        name.format(word): tidy(sign * size)
        for name, size in sizes.items()
        for word, sign in ((up, 1), (down, -1))
    }


_SYSTEMS: tuple[dict[str, Alter], ...] = (
    {  # Stein-Zimmermann
        "accidentalQuarterToneFlatStein": -50,
        "accidentalThreeQuarterTonesFlatZimmermann": -150,
        "accidentalQuarterToneSharpStein": 50,
        "accidentalThreeQuarterTonesSharpStein": 150,
        "accidentalNarrowReversedFlat": -50,
        "accidentalNarrowReversedFlatAndFlat": -150,
    },
    {  # Gould's arrows
        "accidentalFiveQuarterTonesFlatArrowDown": -250,
        "accidentalThreeQuarterTonesFlatArrowDown": -150,
        "accidentalThreeQuarterTonesFlatArrowUp": -150,
        "accidentalQuarterToneFlatNaturalArrowDown": -50,
        "accidentalQuarterToneFlatArrowUp": -50,
        "accidentalQuarterToneSharpNaturalArrowUp": 50,
        "accidentalQuarterToneSharpArrowDown": 50,
        "accidentalThreeQuarterTonesSharpArrowUp": 150,
        "accidentalThreeQuarterTonesSharpArrowDown": 150,
        "accidentalFiveQuarterTonesSharpArrowUp": 250,
        "accidentalArrowUp": 50,
        "accidentalArrowDown": -50,
    },
    {"accidentalQuarterToneSharpBusotti": 50, "accidentalThreeQuarterTonesSharpBusotti": 150},
    {"accidentalQuarterToneSharpWiggle": 50, "accidentalQuarterToneFlatVanBlankenburg": -50},
    {"accidentalQuarterToneFlatPenderecki": -50, "accidentalThreeQuarterTonesFlatCouper": -150},
    {"accidentalThreeQuarterTonesFlatGrisey": -150, "accidentalQuarterToneFlatFilledReversed": -50},
    {"accidentalThreeQuarterTonesFlatTartini": -150},
    _pairs("Sharp", "Flat", {"accidentalQuarterTone{}4": 50}),
    {"accidentalKoron": -50, "accidentalSori": 50},
    {  # Turkish classical, in Holdrian commas
        **_pairs("Sharp", "Flat", {"accidentalKoma{}": COMMA, "accidentalBakiye{}": 4 * COMMA}),
        **_pairs("Sharp", "Flat", {"accidentalKucukMucenneb{}": 5 * COMMA}),
        **_pairs("Sharp", "Flat", {"accidentalBuyukMucenneb{}": 8 * COMMA}),
    },
    {  # Turkish folk
        **{f"accidental{n}CommaSharp": n * COMMA for n in (1, 2, 3, 5)},
        **{f"accidental{n}CommaFlat": -n * COMMA for n in (1, 2, 3, 4)},
    },
    {  # Helmholtz-Ellis
        **{
            f"accidental{base}{arrows}{way}": tidy(cents + sign * count * _SYNTONIC)
            for base, cents in _BASES.items()
            for count, arrows in enumerate(("OneArrow", "TwoArrows", "ThreeArrows"), 1)
            for way, sign in (("Up", 1), ("Down", -1))
        },
        **_pairs(
            "Raise",
            "Lower",
            {
                "accidental{}OneSeptimalComma": _SEPTIMAL,
                "accidental{}TwoSeptimalCommas": Fraction("54.5"),
                "accidental{}OneUndecimalQuartertone": _UNDECIMAL,
                "accidental{}OneTridecimalQuartertone": Fraction("65.3"),
            },
        ),
    },
    _pairs(
        "Sharp",
        "Flat",
        {f"accidentalWyschnegradsky{n}Twelfths{{}}": n * _TWELFTH_TONE for n in range(1, 12)},
    ),
    _pairs("Up", "Down", {f"accidentalSims{n}{{}}": Fraction(200, n) for n in (12, 6, 4)}),
    _pairs(  # Spartan Sagittal
        "Up",
        "Down",
        {
            "accSagittal5v7Kleisma{}": Fraction("5.8"),
            "accSagittal5Comma{}": _SYNTONIC,
            "accSagittal7Comma{}": _SEPTIMAL,
            "accSagittal25SmallDiesis{}": 2 * _SYNTONIC,
            "accSagittal35MediumDiesis{}": Fraction("48.8"),
            "accSagittal11MediumDiesis{}": _UNDECIMAL,
            "accSagittal11LargeDiesis{}": Fraction("60.4"),
            "accSagittal35LargeDiesis{}": Fraction("64.9"),
        },
    ),
)

GLYPHS: dict[str, Alter] = {name: cents for system in _SYSTEMS for name, cents in system.items()}
"""The cents that each glyph stands for, where the note or key does not say."""


def glyph_for(old: str, alter: Alter) -> str | None:
    """Return the glyph in ``old``'s system for an alteration, to a cent, if there is one.

    >>> glyph_for("accidentalNaturalOneArrowDown", Fraction("78.5"))
    'accidentalSharpOneArrowDown'
    >>> glyph_for("accidentalQuarterToneSharpBusotti", -50) is None
    True
    """
    system = next((system for system in _SYSTEMS if old in system), {})
    fitting = [name for name, cents in system.items() if -1 <= cents - alter <= 1]
    if old in fitting:
        return old
    # Where two arrow signs are the same size, keep the arrow's direction.
    return min(fitting, key=lambda name: name.endswith("Up") != old.endswith("Up"), default=None)
