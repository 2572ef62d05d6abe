//! The recession models with drifting growth. In units of its own scale, unit `n` grows by
//!
//! ```text
//! y[t, n] = own[t, n] + mu1[n] * (factor[t] + h[n](cluster in recession at t)) + e[t, n]
//! factor[t] = common[t] + (1 in a national recession) + shock[t]
//! ```
//!
//! `own` and `common` are random walks, so trend growth is `own + mu1 * common`. The common shock
//! has the loadings of a national recession. It therefore cannot stand in for one, and many units
//! that move together count as one series. A block of one unit has no `common` and no `shock`.

mod clusters;
mod gibbs;
mod independent;
mod model;
mod modes;
mod outputs;
#[cfg(test)]
mod tests;

pub use clusters::Clusters;
pub use independent::Independent;
pub use model::block::{Block, Data};
pub use model::prior::Prior;
pub use outputs::posterior::Posterior;
