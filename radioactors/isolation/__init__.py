"""Running jobs in processes that have seen nothing else: one clean parent, forked for each job."""
