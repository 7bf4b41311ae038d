"""Bytes to typed messages and back, all driven by the descriptions under `mappings/`."""
