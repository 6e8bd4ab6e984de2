"""The names that an instrument's clefs go by, such as ``alto`` or ``treble-8vb``."""

# The MusicXML sign and the staff line, counted from the bottom.
CLEFS = {
    "treble": ("G", 2),
    "bass": ("F", 4),
    "alto": ("C", 3),
    "tenor": ("C", 4),
    "soprano": ("C", 1),
    "mezzo-soprano": ("C", 2),
    "baritone": ("C", 5),
    "percussion": ("percussion", 0),
    "tab": ("TAB", 0),
}
# What may follow a name and a hyphen, and the MusicXML <clef-octave-change> that it means.
OCTAVE_SUFFIXES = {"8vb": -1, "8va": 1, "15mb": -2, "15ma": 2}
# Every name, with and without a suffix: its sign, line and octave change.
CLEFS_BY_NAME = {name: (*clef, 0) for name, clef in CLEFS.items()} | {
    f"{name}-{suffix}": (*clef, octave)
    for name, clef in CLEFS.items()
    for suffix, octave in OCTAVE_SUFFIXES.items()
}
