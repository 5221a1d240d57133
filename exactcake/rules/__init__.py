"""The allocation rules, one module each. `catalogue` lists them."""
