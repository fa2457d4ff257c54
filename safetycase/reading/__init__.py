"""Files as people save them, turned into the model."""
