//! Vector arithmetic: four units at a time in double precision, or eight in single.

mod lanes;
mod math;
mod sets;
mod slices;
mod vector;
mod wide;

pub use lanes::{LANES, Lanes, opaque};
pub use math::{exp, exp_in_place, ln};
pub(crate) use sets::dispatch;
pub use sets::{Portable, Simd, detect};
pub use slices::{Arrays, add_scaled, correlate, dot, reduce, sum_by};
pub use vector::Vector;
pub use wide::Wide;
