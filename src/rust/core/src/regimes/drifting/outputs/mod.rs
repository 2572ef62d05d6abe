//! What is worked out from the kept draws.

pub mod paths;
pub mod posterior;
pub mod predictive;
pub mod score;
