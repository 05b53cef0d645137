"""One module per command. Heavy imports wait inside the functions, so help stays quick."""
