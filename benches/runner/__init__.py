"""The parts of the benchmark runner, whose entry point is benches/run.py."""
