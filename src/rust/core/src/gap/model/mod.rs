//! The data, the unknowns, the prior and the likelihood.

pub mod data;
pub mod definition;
pub mod factors;
pub mod forward;
pub mod layout;
pub mod likelihood;
pub mod own_cycle;
pub mod posterior;
pub mod prior;
pub mod state;
pub mod terms;
