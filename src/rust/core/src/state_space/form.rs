//! What the algorithms ask of a model.

use super::component::Component;
use super::matrix::Size;
use super::observations::Loadings;
use crate::simd::Lanes;

/// A state's distribution in period 0.
#[derive(Debug, Clone, Copy, Default)]
pub struct Start {
    pub mean: Lanes,
    pub variance: Lanes,
    /// With the state before it, which must have the same variance and no correlation of its own.
    pub correlation: Option<Lanes>,
}

/// For speed, an implementation marks every method `#[inline(always)]`.
pub trait Form {
    type Size: Size;
    /// [`Self::components`] and [`Self::series`], if they are constants of at most 10; otherwise 0.
    const COMPONENTS: usize = 0;
    const SERIES: usize = 0;

    fn states(&self) -> usize;
    /// How many states a path holds in each period: all but the sums of [`Component::Mean`], which
    /// come last.
    fn stored(&self) -> usize;
    fn start(&self, state: usize) -> Start;
    /// The variance of a stored state's shock, at a scale of 1.
    fn shock(&self, state: usize) -> Lanes;
    /// Which of the [`super::outliers::Scales`] multiplies that variance.
    fn scale(&self, state: usize) -> Option<usize>;
    fn components(&self) -> usize;
    fn component(&self, index: usize) -> Component;
    fn series(&self) -> usize;
    /// A series in one period.
    fn loadings(&self, series: usize) -> Loadings;
    /// The state of the series' [`Component::Mean`], if it has one.
    fn sum(&self, series: usize) -> Option<usize>;

    /// The variance of a state's shock in a period that has these squared `scales`.
    #[inline(always)]
    fn scaled_shock(&self, state: usize, scales: &[Lanes]) -> Lanes {
        match self.scale(state) {
            Some(scale) => self.shock(state) * scales[scale],
            None => self.shock(state),
        }
    }
}

/// A loop over `0..$count`, which is written out if `$fixed` gives that number. The positions in
/// its body are then constants.
macro_rules! each {
    ($fixed:expr, $count:expr, |$index:ident| $body:block) => {
        if const { $fixed == 0 } {
            for $index in 0..$count $body
        } else {
            const { assert!($fixed <= 10) };
            each!(@ $fixed, $index, $body, 0 1 2 3 4 5 6 7 8 9);
        }
    };
    (@ $fixed:expr, $index:ident, $body:block, $($value:literal)+) => {$(
        if const { $value < $fixed } {
            let $index: usize = $value;
            $body
        }
    )+};
}
pub(super) use each;
