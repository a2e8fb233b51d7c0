//! Set-up, tests, bundles and benchmarks.

fn main() {}
