//! Filters that treat each series alone, and the dating of its turning points.

mod bandpass;
mod hamilton;
#[cfg(test)]
mod tests;
mod turning_points;

pub use bandpass::{Band, BaxterKing, ChristianoFitzgerald};
pub use hamilton::Hamilton;
pub use turning_points::{Rules, Turn};
