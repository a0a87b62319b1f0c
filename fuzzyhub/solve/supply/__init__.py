"""The `auto` engine for pooled demand with plants, hub sizes, a service floor or stock."""
