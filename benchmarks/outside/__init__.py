"""`design` against a search that knows only the verifier, on tiny cases with little head to spare."""
