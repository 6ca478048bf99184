# A job that was cut off starts again, and finds the runs that it had finished in the cache.
rerun-incomplete: true
