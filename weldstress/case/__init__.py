"""The case file: its tables in the user's units, and what they mean in N, mm and MPa."""
