"""The best order of the agents, with one piece each."""
