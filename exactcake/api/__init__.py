"""The public functions, one module each: read the arguments, solve, and certify."""
