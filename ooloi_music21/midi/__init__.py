"""MIDI files as plain values, without mido."""
