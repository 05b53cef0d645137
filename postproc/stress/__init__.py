"""From a stress field and a weld line to readings, by one record for each method."""
