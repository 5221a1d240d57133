"""Read and write networks, their pieces and their results."""
