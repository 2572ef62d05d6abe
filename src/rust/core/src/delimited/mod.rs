//! Delimited text to a grid of cells.
//!
//! Agencies' files are not strict CSV: they pad quoted fields with spaces, and leave quotation
//! marks inside them unescaped. So a quoted field ends only at a quotation mark that a delimiter or
//! the end of the line follows.

mod fields;
mod grid;
#[cfg(test)]
mod tests;

pub use grid::Grid;
