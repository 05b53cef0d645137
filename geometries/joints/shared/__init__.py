"""What several joints are made from."""
