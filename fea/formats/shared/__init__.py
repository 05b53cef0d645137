"""What all formats share: from a file's cells and arrays to a stress field."""
