"""Reading Humdrum kern and MEI with converter21, which keeps more than music21's own readers."""
