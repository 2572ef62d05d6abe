//! A [`System`] as a state space model, with unrolled kernels for its usual shapes.

use std::marker::PhantomData;

use super::common::Part;
use super::system::{CYCLE, GROWTH, LAG, System, level, noise, scale_of};
use crate::simd::Lanes;
use crate::state_space::{
    Component, Dynamic, Fixed, Form, Loadings, Observations, Size, Start, StateSpace,
};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Shape {
    pub series: usize,
    /// Is the last series employment?
    pub employment: bool,
    /// A bit for each series that is observed through its sums.
    pub summed: u32,
}

impl Shape {
    pub const fn new(series: usize, employment: bool) -> Self {
        Self {
            series,
            employment,
            summed: 0,
        }
    }

    /// With the sums that `data` observe.
    pub fn observing(self, data: &Observations) -> Self {
        let bits = (0..self.series).map(|series| u32::from(data.is_summed(series)) << series);
        Self {
            summed: bits.sum(),
            ..self
        }
    }

    /// The states that a path holds in each period.
    #[inline(always)]
    pub const fn stored(self) -> usize {
        level(self.series) + self.employment as usize
    }

    /// The position of employment's growth, if there is employment.
    #[inline(always)]
    pub const fn employment_growth(self) -> usize {
        level(self.series)
    }

    #[inline(always)]
    const fn sums(self) -> usize {
        self.summed.count_ones() as usize
    }

    /// The means, the cycle, each series' noise, and the trends with their growth rates.
    #[inline(always)]
    const fn components(self) -> usize {
        self.sums() + 3 + 2 * self.employment as usize + self.series
    }

    /// A part of a series, without what is common.
    #[inline(always)]
    pub fn loadings(self, system: &System, part: Part, series: usize) -> Loadings {
        let (mut terms, one) = (Loadings::default(), Lanes::ONE);
        let (trend, cycle) = (part != Part::Cycle, part != Part::Trend);
        if cycle && series > 0 {
            let theta = system.equations[series].theta;
            terms = terms.and(CYCLE, theta[0]).and(LAG, theta[1]);
        }
        if trend {
            terms = terms.and(level(series), one);
        }
        if cycle {
            terms = terms.and(noise(series), one);
        }
        if cycle && series == 0 {
            terms = terms.and(CYCLE, one);
        }
        if self.employment && trend && series == 0 {
            terms = terms.and(level(self.series - 1), one);
        }
        if self.employment && cycle && series + 1 == self.series {
            terms = terms.and(noise(1), system.noise_loading);
        }
        terms
    }
}

/// A shape that the compiler may know.
pub trait Known {
    type Size: Size;
    const SHAPE: Option<Shape>;
}

pub struct Usual<const SERIES: usize, const EMPLOYMENT: bool, const SUMMED: u32, const N: usize>;

impl<const SERIES: usize, const EMPLOYMENT: bool, const SUMMED: u32, const N: usize> Known
    for Usual<SERIES, EMPLOYMENT, SUMMED, N>
{
    type Size = Fixed<N>;
    const SHAPE: Option<Shape> = {
        let shape = Shape {
            summed: SUMMED,
            ..Shape::new(SERIES, EMPLOYMENT)
        };
        assert!(shape.stored() + shape.sums() == N);
        Some(shape)
    };
}

struct Unusual;

impl Known for Unusual {
    type Size = Dynamic;
    const SHAPE: Option<Shape> = None;
}

/// Evaluates `$body` with `$form` a function from a system and `$shape` to its [`Form`]. The listed
/// shapes have kernels of their own, which docs/performance.md times against the general ones.
macro_rules! with_form {
    ($shape:expr, |$form:ident| $body:expr) => {
        with_form!($shape, $form, $body;
            (1, false, 0, 5) (2, false, 0, 7) (3, false, 0, 9) (4, false, 0, 11) (3, true, 0, 10)
            (1, false, 1, 6) (2, false, 1, 8) (2, false, 3, 9) (3, false, 1, 10)
            (3, true, 1, 11))
    };
    ($shape:expr, $form:ident, $body:expr; $(($a:tt, $b:tt, $c:tt, $n:tt))+) => {{
        use $crate::potential::model::form::{Equations, Shape, Usual, general};
        let shape: Shape = $shape;
        match (shape.series, shape.employment, shape.summed) {
            $(($a, $b, $c) if cfg!(feature = "unrolled") => {
                let $form = |system| Equations::<Usual<$a, $b, $c, $n>>::new(system, shape);
                $body
            })+
            _ => {
                let $form = |system| general(system, shape);
                $body
            }
        }
    }};
}
pub(crate) use with_form;

/// The form of a system of any shape.
pub fn general(system: &System, shape: Shape) -> StateSpace {
    StateSpace::of(&Equations::<Unusual>::new(system, shape))
}

pub struct Equations<'a, K> {
    system: &'a System,
    shape: Shape,
    known: PhantomData<K>,
}

impl<'a, K: Known> Equations<'a, K> {
    pub fn new(system: &'a System, shape: Shape) -> Self {
        Self {
            system,
            shape,
            known: PhantomData,
        }
    }

    #[inline(always)]
    fn shape(&self) -> Shape {
        K::SHAPE.unwrap_or(self.shape)
    }

    #[inline(always)]
    fn reverting(&self, growth: usize, state: usize) -> Component {
        let phi = Lanes::ONE - self.system.growth[growth].reversion;
        Component::Autoregression1 { state, phi }
    }

    #[inline(always)]
    fn is_employment_growth(&self, state: usize) -> bool {
        self.shape().employment && state == self.shape().employment_growth()
    }
}

impl<K: Known> Form for Equations<'_, K> {
    type Size = K::Size;
    const COMPONENTS: usize = match K::SHAPE {
        Some(shape) => shape.components(),
        None => 0,
    };
    const SERIES: usize = match K::SHAPE {
        Some(shape) => shape.series,
        None => 0,
    };

    #[inline(always)]
    fn states(&self) -> usize {
        self.shape().stored() + self.shape().sums()
    }

    #[inline(always)]
    fn stored(&self) -> usize {
        self.shape().stored()
    }

    #[inline(always)]
    fn start(&self, state: usize) -> Start {
        match self.is_employment_growth(state) {
            true => Start::normal(
                self.system.growth[1].mean,
                self.system.growth[1].start_variance,
            ),
            false => self.system.start(state),
        }
    }

    #[inline(always)]
    fn shock(&self, state: usize) -> Lanes {
        match self.is_employment_growth(state) {
            true => self.system.growth[1].variance,
            false => self.system.shock_variance(state),
        }
    }

    #[inline(always)]
    fn scale(&self, state: usize) -> Option<usize> {
        scale_of(state)
    }

    #[inline(always)]
    fn components(&self) -> usize {
        self.shape().components()
    }

    #[inline(always)]
    fn component(&self, index: usize) -> Component {
        let shape = self.shape();
        let Some(index) = index.checked_sub(shape.sums()) else {
            let later = (0..index).fold(shape.summed, |bits, _| bits & (bits - 1));
            return Component::Mean {
                state: shape.stored() + index,
                series: later.trailing_zeros() as usize,
            };
        };
        match index {
            0 => Component::Autoregression2 {
                state: CYCLE,
                phi: self.system.phi,
            },
            1 => Component::Trend {
                level: level(0),
                slope: GROWTH,
            },
            _ if index - 2 < shape.series => Component::Autoregression1 {
                state: noise(index - 2),
                phi: self.system.equations[index - 2].persistence,
            },
            _ if index - 2 == shape.series => self.reverting(0, GROWTH),
            _ if index - 3 == shape.series => Component::Trend {
                level: level(shape.series - 1),
                slope: shape.employment_growth(),
            },
            _ => self.reverting(1, shape.employment_growth()),
        }
    }

    #[inline(always)]
    fn series(&self) -> usize {
        self.shape().series
    }

    #[inline(always)]
    fn loadings(&self, series: usize) -> Loadings {
        self.shape().loadings(self.system, Part::Whole, series)
    }

    #[inline(always)]
    fn sum(&self, series: usize) -> Option<usize> {
        let (shape, bit) = (self.shape(), 1 << series);
        let earlier = (shape.summed & (bit - 1)).count_ones() as usize;
        (shape.summed & bit != 0).then_some(shape.stored() + earlier)
    }
}
