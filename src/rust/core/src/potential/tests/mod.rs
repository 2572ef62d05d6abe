//! Tests of the potential-output model.

mod dense;
mod equations;
mod joint;
mod kalman;
mod layout;
mod outputs;
mod regions;
mod scales;
mod shift;
mod support;
mod total;
mod views;
