"""`Task` and `Algorithm`, and a file for each built-in task with its check."""
