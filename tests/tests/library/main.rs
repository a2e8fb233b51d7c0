//! The library with a synth on it: what is loaded is told by the pitch that plays.

mod banks;
mod contexts;
mod desk;
mod dumps;
mod export;
mod live;
mod network;
mod recall;
mod selects;
mod urls;

#[global_allocator]
static ALLOCATOR: consort_tests::alloc::Counting = consort_tests::alloc::Counting;
