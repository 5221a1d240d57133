"""The trusted checker. It calls no solver, and shares with them only the model and the claims."""
