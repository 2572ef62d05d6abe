//! The parts of a transition. A state that no component changes is a random walk.

use super::form::{Form, each};
use super::matrix::Operand;
use crate::simd::Lanes;

/// A model's components act in order, so a mean comes before what it averages, and a trend before
/// any autoregression of its slope.
#[derive(Debug, Clone, Copy)]
pub enum Component {
    /// `level = lag(level) + lag(slope)`.
    Trend { level: usize, slope: usize },
    /// `x = phi lag(x)`.
    Autoregression1 { state: usize, phi: Lanes },
    /// `x = phi1 lag(x) + phi2 lag(x, 2)`. The next state is `lag(x)`.
    Autoregression2 { state: usize, phi: [Lanes; 2] },
    /// The effects of any `seasons` periods in a row sum to zero. It has `seasons - 1` states: the
    /// present effect and its lags.
    Seasonal { state: usize, seasons: usize },
    /// The sum of a series over the earlier periods of its [`super::Window`]. With the present
    /// value that is the window's sum, and so gives its mean.
    Mean { state: usize, series: usize },
}

/// Applies `T`. `continues` gives 1 in the lanes where a series' window goes on into the new
/// period.
#[inline(always)]
pub fn advance<F: Form>(
    form: &F,
    x: &mut (impl Operand + ?Sized),
    continues: impl Fn(usize) -> Lanes,
) {
    each!(F::COMPONENTS, form.components(), |index| {
        form.component(index).apply(form, x, &continues);
    });
}

/// Applies the transpose of `T`.
#[inline(always)]
pub fn retreat<F: Form>(
    form: &F,
    x: &mut (impl Operand + ?Sized),
    continues: impl Fn(usize) -> Lanes,
) {
    each!(F::COMPONENTS, form.components(), |index| {
        let component = form.component(form.components() - 1 - index);
        component.apply_transposed(form, x, &continues);
    });
}

impl Component {
    #[inline(always)]
    fn apply(
        self,
        form: &impl Form,
        x: &mut (impl Operand + ?Sized),
        continues: &impl Fn(usize) -> Lanes,
    ) {
        let one = Lanes::ONE;
        match self {
            Self::Trend { level, slope } => x.combine(level, one, slope, one),
            Self::Autoregression1 { state, phi } => x.scale(state, phi),
            Self::Autoregression2 { state, phi } => {
                x.exchange(state, state + 1);
                x.combine(state, phi[1], state + 1, phi[0]);
            }
            Self::Seasonal { state, seasons } => {
                for lag in (state + 1..state + seasons - 1).rev() {
                    x.exchange(lag, lag - 1);
                }
                for lag in state + 1..state + seasons - 1 {
                    x.combine(state, one, lag, one);
                }
                x.scale(state, -one);
            }
            Self::Mean { state, series } => {
                form.loadings(series).each(
                    #[inline(always)]
                    |other, loading| x.combine(state, one, other, loading),
                );
                x.scale(state, continues(series));
            }
        }
    }

    #[inline(always)]
    fn apply_transposed(
        self,
        form: &impl Form,
        x: &mut (impl Operand + ?Sized),
        continues: &impl Fn(usize) -> Lanes,
    ) {
        let one = Lanes::ONE;
        match self {
            Self::Trend { level, slope } => x.combine(slope, one, level, one),
            Self::Autoregression1 { state, phi } => x.scale(state, phi),
            Self::Autoregression2 { state, phi } => {
                x.combine(state + 1, one, state, phi[0]);
                x.scale(state, phi[1]);
                x.exchange(state, state + 1);
            }
            Self::Seasonal { state, seasons } => {
                x.scale(state, -one);
                for lag in state + 1..state + seasons - 1 {
                    x.combine(lag, one, state, one);
                }
                for lag in state + 1..state + seasons - 1 {
                    x.exchange(lag, lag - 1);
                }
            }
            Self::Mean { state, series } => {
                x.scale(state, continues(series));
                form.loadings(series).each(
                    #[inline(always)]
                    |other, loading| x.combine(other, one, state, loading),
                );
            }
        }
    }
}
