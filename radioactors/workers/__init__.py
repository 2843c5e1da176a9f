"""Running a user's code in other processes: the loader, and the one pool of workers.

`parcels.py` packs the code, `pool.py` hands out batches of work, `processes.py` starts and watches
the clean processes, and `server.py` is what runs inside them.
"""
