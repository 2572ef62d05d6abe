//! The bridge to R: convert, call the core, convert back.

use extendr_api::prelude::*;

mod comovement;
mod delimited;
mod job;
mod mcmc;
mod memory;
mod models;
mod resilience;
mod screen;
mod value;

extendr_module! {
    mod regcycle;
    use comovement;
    use delimited;
    use job;
    use mcmc;
    use models;
    use resilience;
    use screen;
}
