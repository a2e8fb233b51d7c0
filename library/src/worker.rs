//! Who does the loading: a thread of the library's own, or a caller that waits.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::files::Stamp;
use crate::state::{Job, Revision, State};

/// How often an idle thread looks for changed files.
const WATCH_INTERVAL: Duration = Duration::from_secs(1);
const MAX_DOWNLOADS: usize = 4;

pub(crate) struct Shared {
    state: Mutex<State>,
    /// Signalled when a job ends or is no longer needed.
    progress: Condvar,
    pub revision: Revision,
    live: bool,
    waiting: AtomicBool,
    stopping: AtomicBool,
    lost_messages: AtomicU32,
}

impl Shared {
    pub fn is_live(&self) -> bool {
        self.live
    }

    pub fn is_waiting(&self) -> bool {
        !self.live || self.waiting.load(Relaxed)
    }

    pub fn set_waiting(&self, waiting: bool) {
        self.waiting.store(waiting, Relaxed);
    }

    pub fn count_lost_message(&self) {
        self.lost_messages.fetch_add(1, Relaxed);
    }

    /// The state, with everything that the synth has sent so far.
    pub fn lock(&self) -> MutexGuard<'_, State> {
        let mut state = self.state.lock();
        if self.lost_messages.swap(0, Relaxed) > 0 {
            state.report("a File Reference or sample dump message was too long or came too fast");
        }
        state.catch_up();
        state
    }

    /// Finishes every pending open, on this thread where no other has begun it.
    pub fn settle(&self) {
        let mut state = self.lock();
        loop {
            if let Some(job) = state.next_job(true) {
                drop(state);
                self.run(job);
                state = self.lock();
            } else if state.is_opening() {
                // A message that closes a stalled context may be read by a thread that does not
                // signal, so look again now and then.
                self.progress.wait_for(&mut state, Duration::from_millis(100));
            } else {
                return state.publish();
            }
        }
    }

    /// Also loads every sample that a live library would.
    pub fn finish_loading(&self) {
        self.settle();
        while self.load_sample() {}
        let mut state = self.lock();
        while state.samples_in_flight > 0 {
            self.progress.wait(&mut state);
        }
    }

    fn run(&self, job: Job) {
        let outcome = job.run();
        let mut state = self.lock();
        state.finish(outcome);
        state.publish();
        self.progress.notify_all();
    }

    fn load_sample(&self) -> bool {
        let sample = {
            let mut state = self.lock();
            let Some(sample) = state.next_sample() else { return false };
            state.samples_in_flight += 1;
            sample
        };
        // A failure stays in the sample, and is reported with its bank.
        let _ = sample.load();
        self.state.lock().samples_in_flight -= 1;
        self.revision.advance();
        self.progress.notify_all();
        true
    }

    /// The loader thread. A download gets a thread of its own, so that a stalled server holds up
    /// nothing else.
    fn work(self: Arc<Self>) {
        let mut downloads: Vec<JoinHandle<()>> = Vec::new();
        let mut watched = Instant::now();
        while !self.stopping.load(Relaxed) {
            downloads.extract_if(.., |download| download.is_finished()).for_each(join);
            if watched.elapsed() >= WATCH_INTERVAL {
                self.watch();
                watched = Instant::now();
            }
            let job = {
                let mut state = self.lock();
                state.publish();
                state.next_job(downloads.len() < MAX_DOWNLOADS)
            };
            match job {
                Some(job) if job.is_download() => downloads.extend(self.download(job)),
                Some(job) => self.run(job),
                None if self.load_sample() => {}
                None if downloads.is_empty() => {
                    thread::park_timeout(WATCH_INTERVAL.saturating_sub(watched.elapsed()));
                }
                None => thread::park_timeout(Duration::from_millis(20)),
            }
        }
        self.state.lock().cancel_jobs();
        downloads.into_iter().for_each(join);
    }

    fn download(self: &Arc<Self>, job: Job) -> Option<JoinHandle<()>> {
        let (shared, abandoned) = (self.clone(), job.failed("no thread could be started for it"));
        let builder = thread::Builder::new().name("consort-download".into());
        let started = builder.spawn(move || shared.run(job));
        started.map_err(|_| self.lock().finish(abandoned)).ok()
    }

    /// The disk may be slow, so it is read without the lock.
    fn watch(&self) {
        let paths = self.lock().watched_paths();
        let stamps: Vec<_> = paths.into_iter().map(|path| (Stamp::of(&path), path)).collect();
        let mut state = self.lock();
        for (stamp, path) in stamps {
            state.saw(&path, stamp);
        }
    }
}

fn join(thread: JoinHandle<()>) {
    // A panic there has been printed, and must not spread to a host.
    let _ = thread.join();
}

/// Owns the loader thread: dropping it stops and joins the thread.
pub(crate) struct Handle {
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
}

impl Handle {
    pub fn new(state: State) -> Arc<Self> {
        let shared = Arc::new(Shared {
            revision: state.revision.clone(),
            live: state.live,
            state: Mutex::new(state),
            progress: Condvar::new(),
            waiting: AtomicBool::new(false),
            stopping: AtomicBool::new(false),
            lost_messages: AtomicU32::new(0),
        });
        let thread = shared.live.then(|| {
            let worker = shared.clone();
            let started =
                thread::Builder::new().name("consort-loader".into()).spawn(|| worker.work());
            let report = |error| shared.lock().report(format!("sounds cannot be loaded: {error}"));
            started.map_err(report).ok()
        });
        Arc::new(Self { shared, thread: thread.flatten() })
    }

    /// Neither locks nor waits: at most it is one system call that wakes a sleeper.
    pub fn wake(&self) {
        if let Some(handle) = &self.thread {
            handle.thread().unpark();
        }
    }
}

impl Deref for Handle {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.shared
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.stopping.store(true, Relaxed);
        self.wake();
        self.thread.take().into_iter().for_each(join);
    }
}
