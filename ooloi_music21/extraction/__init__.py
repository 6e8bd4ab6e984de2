"""Turn a MusicXML score into one document for each part."""
