import radioactors as ra


def run(*arguments, **options):
    """`ra.run` on the fastest runtime."""
    return ra.run(*arguments, runtime="lockstep", **options)
