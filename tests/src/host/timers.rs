//! The timers that a plugin has registered with the host's main thread.

use std::sync::Mutex;
use std::time::{Duration, Instant};

struct Timer<K> {
    key: K,
    period: Duration,
    due: Instant,
}

pub(super) struct Timers<K>(Mutex<Vec<Timer<K>>>);

impl<K: Copy + PartialEq> Timers<K> {
    pub(super) fn new() -> Self {
        Self(Mutex::default())
    }

    pub(super) fn add(&self, key: K, period: Duration) {
        self.0.lock().unwrap().push(Timer { key, period, due: Instant::now() + period });
    }

    /// Tells whether there was such a timer.
    pub(super) fn remove(&self, key: K) -> bool {
        self.0.lock().unwrap().extract_if(.., |timer| timer.key == key).count() > 0
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.lock().unwrap().is_empty()
    }

    /// `fire` may add and remove timers.
    pub(super) fn fire_due(&self, mut fire: impl FnMut(K)) {
        let now = Instant::now();
        let next = || {
            let mut timers = self.0.lock().unwrap();
            let timer = timers.iter_mut().find(|timer| timer.due < now)?;
            timer.due = now + timer.period;
            Some(timer.key)
        };
        while let Some(key) = next() {
            fire(key);
        }
    }
}
