//! Gaussian paths whose precision is banded.

mod gaussian;
mod givens;
mod pentadiagonal;

pub use gaussian::BandedGaussian;
pub use givens::rotate_into;
pub use pentadiagonal::{Block, Message, Pivot, substitute};
