//! The model: its state space form, prior, unknowns and their layout in a draw.

pub mod belief;
pub mod block;
pub mod common;
pub mod definition;
pub mod forward;
pub mod layout;
pub mod output;
pub mod packing;
pub mod state;
pub mod system;
