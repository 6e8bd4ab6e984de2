"""Making a document of each part."""
