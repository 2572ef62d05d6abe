//! The search for a cluster model's modes, and the jumps between them.

pub mod climber;
pub mod jumps;
pub mod mode;
