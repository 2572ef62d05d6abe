//! Regions, given the nation. Nothing flows back from them, so each is a small problem of its own.
//!
//! ```text
//! series k = theta[k](L) (alpha c + own cycle) + national trend + own trend
//!            + delta[k] national transitory part + own transitory part
//! ```
//!
//! Here `c` is the nation's cycle. A region's parameters and outlier scales are sampled given the
//! nation's mean paths. Each draw of its states is then made given one draw of the nation's, so its
//! intervals carry the nation's uncertainty. Where the nation has a large transitory shock, so may
//! every region, which is the units' `turbulence`. Last, the draws are made to add up.

mod adding_up;
mod discrepancy;
mod layout;
mod nation;
mod national_paths;
mod run;
mod source;

pub use adding_up::AddedUp;
pub use layout::RegionLayout;
pub use nation::Nation;
pub use national_paths::{Extract, Given, national_paths};
pub use run::{Limits, Plan, RegionRun, run_regions};
pub use source::Regions;
