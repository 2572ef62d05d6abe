//! The search for modes, and the jumps between them.

pub mod climber;
pub mod mixture;
pub mod mode;
pub mod paths;
pub mod search;
pub mod unit_proposal;
