"""What-ifs that take many solves, which worker processes share."""
