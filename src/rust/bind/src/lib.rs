//! The bridge to R: convert, call the core, convert back.

use extendr_api::prelude::*;

mod job;
mod mcmc;
mod memory;
mod models;
mod value;

extendr_module! {
    mod regcycle;
    use job;
    use mcmc;
    use models;
}
