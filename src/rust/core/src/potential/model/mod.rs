//! The model: its state space form, prior, unknowns and their layout in a draw.

pub mod belief;
pub mod block;
pub mod common;
pub mod conditioning;
pub mod definition;
pub mod form;
pub mod forward;
pub mod layout;
pub mod packing;
pub mod state;
pub mod system;
pub mod total;
