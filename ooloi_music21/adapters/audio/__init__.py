"""MIDI to sound, through the FluidSynth library."""
