"""The weld mechanics: stresses, lives and cracks. It reads no user's file and knows no case."""
