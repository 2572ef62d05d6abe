//! Long computations run on a thread of their own while R polls a handle, so that R can draw a
//! progress bar and take Ctrl-C with no Rust frame on its stack.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use extendr_api::prelude::*;
use regcycle_core::control::with_threads;
use regcycle_core::mcmc::Draws;
use regcycle_core::{Control, Error, Result};

use crate::memory::read_only;
use crate::value::{Arrays, Fields, arrays_to_r, from_panic, guard};

pub struct Job {
    control: Arc<Control>,
    /// Disconnects when the thread ends, however it ends.
    ended: Receiver<()>,
    thread: Option<JoinHandle<Result<Vec<Arrays>>>>,
    /// What the thread reads in R's memory.
    borrowed: Option<Robj>,
}

/// Starts `work` on a pool of `threads`, and returns the handle for `rust_job()` in R.
pub fn spawn(
    threads: usize,
    work: impl FnOnce(&Control) -> Result<Vec<Arrays>> + Send + 'static,
) -> Result<Robj> {
    Ok(ExternalPtr::new(start(threads, work)?).into())
}

fn start(
    threads: usize,
    work: impl FnOnce(&Control) -> Result<Vec<Arrays>> + Send + 'static,
) -> Result<Job> {
    let control = Arc::new(Control::default());
    let shared = Arc::clone(&control);
    let (alive, ended) = channel();
    let thread = std::thread::Builder::new()
        .spawn(move || {
            let _alive = alive;
            with_threads(threads, || work(&shared))
        })
        .map_err(|error| Error::Internal(format!("Could not start a thread: {error}.")))?;
    Ok(Job {
        control,
        ended,
        thread: Some(thread),
        borrowed: None,
    })
}

impl Drop for Job {
    fn drop(&mut self) {
        self.control.cancel();
        if let Some(thread) = self.thread.take().filter(|_| self.borrowed.is_some()) {
            drop(thread.join());
        }
    }
}

/// Starts a job on `count` draws, which it reads where they lie. `prepare` makes the work from the
/// `request`, which also gives the threads.
pub fn spawn_on_draws<M: Send + 'static, Work>(
    model: M,
    draws: Robj,
    count: usize,
    request: &Fields,
    prepare: impl FnOnce(&Fields) -> Result<Work>,
) -> Result<Robj>
where
    Work: FnOnce(&M, Draws, &Control) -> Result<Arrays> + Send + 'static,
{
    let (values, work) = (read_only(&draws)?, prepare(request)?);
    // SAFETY: the job owns `draws` until its thread has been joined. R never moves a vector, and
    // copies one that is referred to before changing it.
    let values: &'static [f64] = unsafe { &*std::ptr::from_ref(values) };
    let mut job = start(request.count("threads")?, move |control| {
        Ok(vec![work(&model, Draws { values, count }, control)?])
    })?;
    job.borrowed = Some(draws);
    Ok(ExternalPtr::new(job).into())
}

/// Waits a moment for the job, and says whether it is still running.
#[extendr]
fn rs_job_running(job: ExternalPtr<Job>) -> bool {
    job.ended.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout)
}

#[extendr]
fn rs_job_done(job: ExternalPtr<Job>) -> f64 {
    job.control.done() as f64
}

/// Stops the job if need be, and returns its result. A second call returns NULL.
#[extendr]
fn rs_job_finish(mut job: ExternalPtr<Job>) -> Robj {
    guard(|| {
        job.control.cancel();
        let Some(thread) = job.thread.take() else {
            return Ok(().into());
        };
        let results = thread.join();
        job.borrowed = None;
        let results = results.map_err(from_panic)??.into_iter().map(arrays_to_r);
        let results = results.collect::<Result<Vec<_>>>()?;
        Ok(List::from_values(results).into())
    })
}

extendr_module! {
    mod job;
    fn rs_job_running;
    fn rs_job_done;
    fn rs_job_finish;
}

/// Reads the list with `prepare`, then does the work that it returns, at once or, if its flag
/// `long` is set, as a job.
pub fn run<W>(spec: &Robj, prepare: impl FnOnce(&Fields) -> Result<W>) -> Robj
where
    W: FnOnce(&Control) -> Result<Arrays> + Send + 'static,
{
    guard(|| {
        let spec = Fields::new(spec)?;
        let work = prepare(&spec)?;
        if spec.flag("long")? {
            return spawn(1, |control| Ok(vec![work(control)?]));
        }
        arrays_to_r(work(&Control::default())?)
    })
}
