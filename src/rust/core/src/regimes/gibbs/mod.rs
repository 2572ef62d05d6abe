//! The Gibbs steps, plain and collapsed.

pub mod collapsed;
pub mod logistic;
pub mod memberships;
pub mod odds;
pub mod start;
pub mod sweep;
