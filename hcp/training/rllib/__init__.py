"""PPO and DQN as RLlib algorithms, and the experience that they learn from."""
