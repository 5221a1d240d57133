"""The best total with no grid, and the best envy-free allocations, with one piece each."""
