"""What the workflows return: frozen, in the user's units, and with their evidence."""
