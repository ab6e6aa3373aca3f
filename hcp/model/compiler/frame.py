"""The words of the frame that each entry is given, as in native/kernel.hpp."""

DATA, TABLES, ACTIONS, STATE_WORDS, SET_WORDS, SET_SIZE, FEATURES = range(7)
DOMINANCE, FLOAT, CHAINED, STAGES = range(7, 11)
