//! Values to and from R. Errors travel as values too, because extendr hands the text of an `Err`
//! to R as a printf format.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use extendr_api::prelude::{Attributes, Conversions, List, Rinternals, Robj, list};
use regcycle_core::bootstrap::{Bootstrap, Interval};
use regcycle_core::mcmc::Summary;
use regcycle_core::{Error, Result};

use crate::memory;

/// Named numeric vectors: a result that can be made away from R's thread.
pub type Arrays = Vec<(&'static str, Vec<f64>)>;

pub fn arrays_to_r(arrays: Arrays) -> Result<Robj> {
    let pairs = arrays
        .into_iter()
        .map(|(name, values)| Ok((name, memory::doubles(&values)?)));
    Ok(List::from_pairs(pairs.collect::<Result<Vec<_>>>()?).into())
}

/// Turns rows of `K` numbers into `K` named columns.
pub fn columns<const K: usize>(names: [&'static str; K], rows: &[[f64; K]]) -> Arrays {
    (0..K)
        .map(|k| (names[k], rows.iter().map(|row| row[k]).collect()))
        .collect()
}

/// Runs `work`. An error or a panic comes back as a value that `rust_value()` raises in R.
pub fn guard(work: impl FnOnce() -> Result<Robj>) -> Robj {
    let result =
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(from_panic(panic)));
    result.unwrap_or_else(|error| {
        let mut failure: Robj = list!(kind = error.kind(), message = error.to_string()).into();
        failure
            .set_class(["regcycle_rust_failure"])
            .expect("a list takes a class");
        failure
    })
}

pub fn from_panic(panic: Box<dyn Any + Send>) -> Error {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
    Error::Internal(format!(
        "regcycle failed unexpectedly: {}.",
        text.unwrap_or("no reason given")
    ))
}

/// A named R list, read field by field. R has validated it, so a bad field is our own fault.
pub struct Fields(Vec<(&'static str, Robj)>);

impl Fields {
    pub fn new(list: &Robj) -> Result<Self> {
        let list = list.as_list().ok_or_else(|| unusable("list"))?;
        Ok(Self(list.iter().collect()))
    }

    fn get(&self, name: &str) -> Result<&Robj> {
        let field = self.0.iter().find(|field| field.0 == name);
        field.map(|field| &field.1).ok_or_else(|| unusable(name))
    }

    /// A double vector, matrix or array; NA is NaN.
    pub fn reals(&self, name: &str) -> Result<&[f64]> {
        self.get(name)?
            .as_real_slice()
            .ok_or_else(|| unusable(name))
    }

    /// The same for one that is not empty, and may be long.
    pub fn read_only(&self, name: &str) -> Result<&[f64]> {
        memory::read_only(self.get(name)?)
    }

    /// One double, integer or logical.
    pub fn real(&self, name: &str) -> Result<f64> {
        let field = self.get(name)?;
        let whole = || {
            field
                .as_integer()
                .map(f64::from)
                .or_else(|| field.as_bool().map(f64::from))
        };
        field.as_real().or_else(whole).ok_or_else(|| unusable(name))
    }

    pub fn count(&self, name: &str) -> Result<usize> {
        Ok(self.real(name)? as usize)
    }

    pub fn flag(&self, name: &str) -> Result<bool> {
        Ok(self.real(name)? != 0.0)
    }

    pub fn seed(&self, name: &str) -> Result<u64> {
        Ok(self.real(name)? as i64 as u64)
    }

    pub fn text(&self, name: &str) -> Result<&str> {
        self.get(name)?.as_str().ok_or_else(|| unusable(name))
    }

    pub fn list(&self, name: &str) -> Result<Self> {
        Self::new(self.get(name)?)
    }

    /// An unnamed list of named lists.
    pub fn lists(&self, name: &str) -> Result<Vec<Self>> {
        let list = self.get(name)?.as_list().ok_or_else(|| unusable(name))?;
        list.values().map(|fields| Self::new(&fields)).collect()
    }

    pub fn bootstrap(&self) -> Result<Bootstrap> {
        Ok(Bootstrap {
            replicates: self.count("replicates")?,
            level: self.real("level")?,
            seed: self.seed("seed")?,
        })
    }

    /// A list that may be NULL or left out.
    pub fn optional_list(&self, name: &str) -> Result<Option<Self>> {
        let field = self.get(name).ok().filter(|field| !field.is_null());
        field.map(Self::new).transpose()
    }
}

fn unusable(name: &str) -> Error {
    Error::Internal(format!(
        "The field `{name}` is missing or has the wrong type."
    ))
}

pub fn summary_columns(summaries: impl Iterator<Item = Summary>) -> Arrays {
    let rows: Vec<_> = summaries
        .map(|s| [s.mean, s.sd, s.median, s.mad, s.low, s.high])
        .collect();
    columns(["mean", "sd", "median", "mad", "low", "high"], &rows)
}

pub fn interval_columns(intervals: &[Interval]) -> Arrays {
    let row = |x: &Interval| [x.estimate, x.std_error, x.margin];
    columns(
        ["estimate", "std_error", "margin"],
        &intervals.iter().map(row).collect::<Vec<_>>(),
    )
}
