"""Reading a MusicXML score for playback."""
