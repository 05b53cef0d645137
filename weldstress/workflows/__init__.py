"""What users call. Each module checks the input, calls the mechanics and returns a result."""
