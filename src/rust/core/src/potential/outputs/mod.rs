//! What is worked out from the kept draws.

pub mod monitored;
pub mod paths;
pub mod reader;
pub mod scales;
pub mod simulate;
pub mod source;
pub mod view;
