//! The registry of models.
//!
//! A model's file holds its own calls from R in an `extendr_module!`. If it is sampled, the file
//! also has `pub fn model(spec: &Fields) -> Result<Box<dyn Model>>`.

use extendr_api::prelude::*;
use regcycle_core::mcmc::Model;
use regcycle_core::{Error, Result};

use crate::value::Fields;

// Declared outside the macro, where rustfmt finds them.
mod filters;
mod gap;
mod hp;
mod potential;
mod potential_spec;
mod regimes;
mod regimes_spec;
mod regions;

/// Exports each module's calls, and sends each of its names in `spec$model` to its `model()`.
macro_rules! registry {
    ($($module:ident: [$($name:literal),*],)*) => {
        /// The sampled model that a specification names.
        pub fn model(spec: &Fields) -> Result<Box<dyn Model>> {
            match spec.text("model")? {
                $($($name => $module::model(spec),)*)*
                other => Err(Error::Internal(format!("There is no model `{other}`."))),
            }
        }

        extendr_module! {
            mod models;
            $(use $module;)*
        }
    };
}

registry! {
    filters: [],
    gap: ["gap"],
    hp: [],
    potential: ["potential"],
    regimes: ["clusters", "regimes"],
    regions: [],
}
