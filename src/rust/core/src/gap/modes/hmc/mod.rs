//! The posterior as Hamiltonian moves need it: reparameterised for one mode, with its gradient.

pub mod fitting;
pub mod gradient;
pub mod likelihood_gradient;
pub mod packing;
pub mod reparameterisation;
pub mod target;
