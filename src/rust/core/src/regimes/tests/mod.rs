//! The samplers against slow, obvious versions of the models.

mod filter;
mod joint;
mod labels;
mod layout;
mod modes;
mod support;
