"""Judge anyone's allocation. Each property has a module in `properties`."""
