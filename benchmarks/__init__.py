"""Seeded benchmarks. Run ``python -m benchmarks`` from the checkout."""
