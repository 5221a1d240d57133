"""The best total, and the best sorted values, with one piece each."""
