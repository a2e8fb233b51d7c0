//! The voice, its timing and its limits, measured on rendered audio.

mod fidelity;
mod heads;
mod peer;
mod real_time;
mod stealing;
mod timing;
mod voice;

#[global_allocator]
static ALLOCATOR: consort_tests::alloc::Counting = consort_tests::alloc::Counting;
