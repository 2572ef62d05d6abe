//! The search for modes, and the moves within and between them.

pub mod adaptation;
pub mod chain;
pub mod features;
pub mod hmc;
pub mod jump_tuning;
pub mod plan;
pub mod proposals;
pub mod saved;
pub mod search;
pub mod tuning;
