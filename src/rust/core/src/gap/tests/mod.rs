//! The sampler against slow, obvious versions of the model.

mod dense;
mod gradient;
mod joint;
mod jumps;
mod layout;
mod support;
mod units;
