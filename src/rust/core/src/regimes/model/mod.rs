//! The data, the unknowns, the prior and the likelihood.

pub mod block;
pub mod design;
pub mod filter;
pub mod forward;
pub mod parameters;
pub mod prior;
pub mod shape;
pub mod statistics;
