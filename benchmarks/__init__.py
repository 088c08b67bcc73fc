"""Speed and memory benchmarks, with baselines from the same run. docs/performance.md has the results."""
