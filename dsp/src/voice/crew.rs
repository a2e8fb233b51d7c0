//! Threads that share the voices of an offline render.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::{Desk, Voice};

/// Handing over less work than this many frames of voices costs more than it saves.
const LEAST_SHARE: usize = 8 * 1024;

/// A share takes about as long as waking a thread does, so threads wait awake for this long.
const PATIENCE: Duration = Duration::from_micros(300);

pub(super) struct Crew {
    threads: rayon::ThreadPool,
    desks: Vec<Desk>,
}

impl Crew {
    /// Threads besides the caller's, unless there are none to be had.
    pub(super) fn new(count: usize, parts: usize) -> Option<Self> {
        let threads = (count > 0)
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(count).build())?
            .ok()?;
        Some(Self { threads, desks: (0..count).map(|_| Desk::new(parts)).collect() })
    }

    /// Renders `frames` of all the voices onto `desk`. Fixed shares, added in a fixed order, keep
    /// the result repeatable.
    pub(super) fn render(
        &mut self,
        voices: &mut [Voice],
        desk: &mut Desk,
        frames: usize,
        render: impl Fn(&mut [Voice], &mut Desk) + Sync,
    ) {
        let shares = (voices.len() * frames / LEAST_SHARE).min(self.desks.len() + 1);
        if shares < 2 {
            return render(voices, desk);
        }
        let share = voices.len().div_ceil(shares);
        let (own, others) = voices.split_at_mut(share);
        let (render, working) = (&render, &AtomicUsize::new(others.len().div_ceil(share)));
        self.threads.in_place_scope(|scope| {
            for (voices, desk) in others.chunks_mut(share).zip(&mut self.desks) {
                scope.spawn(move |_| {
                    render(voices, desk);
                    rayon::spawn(|| {
                        wait_awake(|| rayon::yield_now() == Some(rayon::Yield::Executed))
                    });
                    working.fetch_sub(1, Ordering::Relaxed);
                });
            }
            render(own, desk);
            wait_awake(|| working.load(Ordering::Relaxed) == 0);
        });
        self.desks.iter_mut().for_each(|other| desk.absorb(other, frames));
    }
}

fn wait_awake(mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() && start.elapsed() < PATIENCE {
        std::thread::yield_now();
    }
}
