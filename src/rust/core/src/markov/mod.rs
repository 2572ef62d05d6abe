//! Hidden Markov chains of regimes.

mod filter;
mod transitions;

pub use filter::{HamiltonFilter, MAX_REGIMES, ROW_ALIGNMENT};
pub use transitions::{LEAST_TRANSITION, draw_transition_row};
