"""Each kind of result in words and cells, for the terminal and the report alike."""
