"""An account's load from its readings: energy, demand, profiles, capacity, and what looks wrong."""
