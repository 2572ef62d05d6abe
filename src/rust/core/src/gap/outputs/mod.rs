//! What is worked out from the kept draws.

pub mod paths;
pub mod responses;
pub mod simulate;
pub mod variance_shares;
