"""Color spaces and lightness models. Pixels are (..., 3 or 4) as stored; planes are (3, ...) float32."""
