"""The entry points other than `allocate`. Each validates, solves, and has its answer checked."""
