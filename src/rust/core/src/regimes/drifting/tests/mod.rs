//! The drifting models against dense algebra, enumeration and their own prior.

mod dense;
mod joint;
mod layout;
mod support;
