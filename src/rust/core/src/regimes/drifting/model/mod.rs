//! The data, the unknowns, the prior and the likelihood.

pub mod block;
pub mod density;
pub mod filter;
pub mod layout;
pub mod local_level;
pub mod prior;
pub mod state;
