"""satmatch beside its peers, on the same cases. See docs/benchmarks.md."""
