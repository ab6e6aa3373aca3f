"""Training policies with RLlib, and sweeping their settings with Tune."""
