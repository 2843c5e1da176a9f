"""Running a user's code in other processes.

`payloads.py` packs the code, with the help of `user_code.py`. `pool.py` hands out `batches.py`'s
batches to the workers of `local.py` or `cluster.py`. `processes.py` starts and watches a worker's
processes, `server.py` runs inside them, and the two talk in the format of `frames.py`.
`cores.py` says how many workers there are by default.
"""
