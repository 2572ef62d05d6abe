//! The sampler. A sweep moves the common paths against the units' own; updates the factors' block
//! given the factors; and then the units' block given what is common. Within a block, parameters
//! and scales are drawn with the states integrated out, and the states last.

pub mod beliefs;
pub mod block;
pub mod chain;
pub mod coordinates;
pub mod exchange;
mod prefetch;
pub mod redate;
pub mod rescale;
pub mod shift;
pub mod total;
