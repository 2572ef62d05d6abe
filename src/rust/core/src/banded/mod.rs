//! Gaussian paths whose precision is banded.

mod givens;
mod pentadiagonal;

pub use givens::rotate_into;
pub use pentadiagonal::{Block, Message, Pivot, substitute};
