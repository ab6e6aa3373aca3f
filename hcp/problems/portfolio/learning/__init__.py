"""The features that policies read, and how they are trained."""
