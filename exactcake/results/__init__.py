"""What a computation returns. Results are plain values; the checker decides if they are true."""
