import pytest

from ooloi_music21 import OoloiError
from ooloi_music21.notation.key_names import read_key_name
from ooloi_music21.notation.keys import tonic_name

NAMES = {
    "Ab": ["A flat", "a-flat", "A♭", "As", "La bemolle", "la bémol", "Lab", "A-", "in A flat"],
    "F# minor": ["f sharp minor", "F#m", "fis-Moll", "Fa diesis minore", "fa dièse mineur", "Fa#m"],
    "Db major": ["Des-Dur", "des dur", "Re bemolle maggiore", "ré bémol majeur", "DbM"],
    "B minor": ["h-Moll", "Bm", "B minor", "si mineur", "Si minore"],
    "B": ["B", "b", "H", "Si", "B natural", "B♮"],
    "Bb major": ["B-Dur", "B Dur", "Bb-Dur", "Sib maggiore", "B- major"],
    "Bb minor": ["b-Moll", "bbm", "B-m"],
    "Eb": ["Mi bemolle", "Es", "mib", "E flat"],
    "E major": ["E-Dur", "E-major", "Mi maggiore"],
    "G minor": ["sol mineur", "g-moll", "Solm", "G min."],
    "C major": ["ut majeur", "Do maggiore", "the key of C major"],
    "D dorian": ["D dorian", "d-dorisch"],
    "A# minor": ["ais-Moll"],
    "Cb major": ["Ces-Dur"],
    "F": ["Fa"],
}


@pytest.mark.parametrize(("name", "wanted"), [(n, k) for k, each in NAMES.items() for n in each])
def test_a_key_in_four_languages(name, wanted):
    tonic, mode = read_key_name(name)
    assert f"{tonic_name(tonic)} {mode or ''}".strip() == wanted


@pytest.mark.parametrize(
    ("name", "cure"),
    [
        ("E falt", "Did you mean 'E flat'"),
        ("sol minuer", "Did you mean 'Sol mineur'"),
        ("Es flat", "as in Eb"),
        ("Q", "as in Eb"),
        ("", "as in Eb"),
        (None, "as in Eb"),
    ],
)
def test_a_refusal_shows_what_would_work(name, cure):
    with pytest.raises(OoloiError, match=f"{name!r} is not a key.*{cure}"):
        read_key_name(name)
