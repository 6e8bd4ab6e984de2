"""SMuFL glyphs in Verovio's SVG."""

SVG = "{http://www.w3.org/2000/svg}"
