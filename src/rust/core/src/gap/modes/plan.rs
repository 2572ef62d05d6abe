//! How much work goes into finding and tuning the modes.

pub struct Plan {
    pub seed: u64,
    /// The length of each short run, and the number of draws behind each reparameterisation.
    pub sweeps: usize,
    /// How many dispersed starts to try.
    pub starts: usize,
    /// Parameters to start from as well, such as an earlier fit's modes.
    pub known: Vec<Vec<f64>>,
    pub chains: usize,
}
