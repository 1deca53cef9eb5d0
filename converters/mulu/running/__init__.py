"""What every job runs on: batches, workers, staged output, and the gathering of findings."""
