"""The story that the documents tell, as chapters that each of them lays out in its own way."""
