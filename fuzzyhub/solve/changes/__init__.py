"""A horizon and a most for changes, solved as plain problems, so that no engine has to know of them."""
