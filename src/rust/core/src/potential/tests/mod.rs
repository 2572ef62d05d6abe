//! Tests of the potential-output model.
