"""``python -m ooloi_music21`` is the command."""

from .cli import run

if __name__ == "__main__":
    run()
