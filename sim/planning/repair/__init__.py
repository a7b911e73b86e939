"""Schedule repair: forecasting a delayed plan, and making one that fits the shop as it is."""
