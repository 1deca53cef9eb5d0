"""The one pipeline behind the commands and the API: batches, workers and atomic output."""
