"""Each earlier study format, rewritten as the next one."""
