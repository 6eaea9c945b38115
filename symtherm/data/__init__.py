"""Files in and out: models, weather and tables."""
