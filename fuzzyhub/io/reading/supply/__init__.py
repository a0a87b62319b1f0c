"""Products, plants' unit costs and hub sizes."""
