//! Progress, cancelling and threads for a long computation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::{Error, Result};

/// Shared between a computation and whoever watches it.
#[derive(Debug, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    done: AtomicUsize,
}

impl Control {
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// One that is cancelled with this one, but whose steps nobody watches.
    pub fn silent(&self) -> Self {
        Self {
            cancelled: Arc::clone(&self.cancelled),
            done: AtomicUsize::new(0),
        }
    }

    /// Fails once cancelled. Long loops call it many times a second.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) {
            return Err(Error::Cancelled);
        }
        Ok(())
    }

    /// Counts `steps` as done, and fails once cancelled.
    pub fn advance(&self, steps: usize) -> Result<()> {
        self.done.fetch_add(steps, Relaxed);
        self.check()
    }

    pub fn done(&self) -> usize {
        self.done.load(Relaxed)
    }
}

/// Runs `work` on a pool of its own. Every parallel iterator must run inside one: rayon's global
/// pool would hang a process forked later.
pub fn with_threads<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.max(1))
        .build()
        .map_err(|error| Error::Input(format!("Could not start {threads} threads: {error}.")))?
        .install(work)
}
