//! The Kalman filter and what is built on it, for four members at a time. Observations are taken
//! one by one (Durbin and Koopman 2012, section 6.4), so any pattern of missing values costs the
//! same.

pub mod filter;
mod jumps;
mod message;
pub mod response;
pub mod rows;
pub mod scales;
pub mod smoother;
