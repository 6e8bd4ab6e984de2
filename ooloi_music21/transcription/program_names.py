"""The name of a part that has only a General MIDI program."""

from bisect import bisect_right

# By the first program, from 0, that has the name. Variants such as "Slap Bass 2" share the name
# of the instrument that a player would bring.
_NAMES = {
    0: "Piano", 2: "Electric Piano", 3: "Piano", 4: "Electric Piano", 6: "Harpsichord",
    7: "Clavichord", 8: "Celesta", 9: "Glockenspiel", 11: "Vibraphone", 12: "Marimba",
    13: "Xylophone", 14: "Tubular Bells", 15: "Dulcimer", 16: "Electric Organ", 19: "Pipe Organ",
    20: "Reed Organ", 21: "Accordion", 22: "Harmonica", 23: "Accordion", 24: "Acoustic Guitar",
    26: "Electric Guitar", 32: "Acoustic Bass", 33: "Electric Bass", 35: "Fretless Bass",
    36: "Electric Bass", 40: "Violin", 41: "Viola", 42: "Violoncello", 43: "Contrabass",
    44: "Strings", 46: "Harp", 47: "Timpani", 48: "Strings", 52: "Choir", 53: "Voice",
    55: "Sampler", 56: "Trumpet", 57: "Trombone", 58: "Tuba", 59: "Trumpet", 60: "Horn",
    61: "Brass", 64: "Soprano Saxophone", 65: "Alto Saxophone", 66: "Tenor Saxophone",
    67: "Baritone Saxophone", 68: "Oboe", 69: "English Horn", 70: "Bassoon", 71: "Clarinet",
    72: "Piccolo", 73: "Flute", 74: "Recorder", 75: "Pan Flute", 77: "Shakuhachi", 78: "Whistle",
    79: "Ocarina", 80: "Synthesizer", 104: "Sitar", 105: "Banjo", 106: "Shamisen", 107: "Koto",
    108: "Kalimba", 109: "Bagpipes", 110: "Violin", 111: "Shehnai", 112: "Glockenspiel",
    113: "Agogo", 114: "Steel Drum", 115: "Woodblock", 116: "Taiko", 117: "Tom-Tom",
    118: "Sampler",
}  # fmt: skip
_FIRSTS = list(_NAMES)


def program_name(program: int | None) -> str:
    """Name the instrument of a program, counted from 0. None is the drums.

    >>> program_name(0), program_name(29), program_name(73)
    ('Piano', 'Electric Guitar', 'Flute')
    """
    return "Drums" if program is None else _NAMES[_FIRSTS[bisect_right(_FIRSTS, program) - 1]]
