//! The kept draws of a fit.

/// Draws by variables, the draw varying fastest.
#[derive(Debug, Clone, Copy)]
pub struct Draws<'a> {
    pub values: &'a [f64],
    pub count: usize,
}

impl<'a> Draws<'a> {
    pub fn variable(&self, index: usize) -> &'a [f64] {
        &self.values[index * self.count..][..self.count]
    }
}
