//! A block's parameters, and their place in a draw.

use super::shape::Shape;
use crate::Result;
use crate::markov::LEAST_TRANSITION;
use crate::mcmc::{Axis, Layout, Role, Saved};

#[derive(Debug, Clone)]
pub(crate) struct Parameters {
    pub shape: Shape,
    pub mu0: Vec<f64>,
    pub mu1: Vec<f64>,
    pub sigma2: Vec<f64>,
    /// The transition matrix, row by row.
    pub transition: Vec<f64>,
    /// Coefficients, cluster by cluster.
    pub beta: Vec<f64>,
    /// Bit `k` is set if the unit is in cluster `k`.
    pub member: Vec<u16>,
}

impl Parameters {
    pub fn new(shape: Shape) -> Self {
        Self {
            shape,
            mu0: vec![0.0; shape.units],
            mu1: vec![0.0; shape.units],
            sigma2: vec![1.0; shape.units],
            transition: vec![0.0; shape.regimes().pow(2)],
            beta: vec![0.0; shape.clusters * shape.covariates],
            member: vec![0; shape.units],
        }
    }

    /// How many numbers [`Self::values`] gives.
    pub fn width(shape: Shape) -> usize {
        let members = if shape.clusters > 0 { shape.units } else { 0 };
        3 * shape.units + 4 + shape.clusters * (5 + shape.covariates) + members
    }

    /// [`Self::values`] by name. With `blocks`, each value is given for that many blocks of one
    /// unit.
    pub fn layout(shape: Shape, blocks: Option<usize>) -> Layout {
        let units = [Axis::units(blocks.unwrap_or(shape.units))];
        let mut layout =
            Layout::default().block(&["mu0", "mu1", "sigma2"], Role::Parameter, &units);
        for (from, to) in shape.transitions() {
            // In each row, the last probability of leaving is implied by the rest.
            let implied = if from == shape.expansion() {
                shape.recession()
            } else {
                shape.expansion()
            };
            let role = if to == implied {
                Role::Latent
            } else {
                Role::Parameter
            };
            let mut axes = [from, to].map(|r| Axis::new("regime", r..r + 1)).to_vec();
            axes.extend(blocks.map(Axis::units));
            layout = layout.block(&["p"], role, &axes);
        }
        if shape.clusters == 0 {
            return layout;
        }
        let coefficients = [
            Axis::new("regime", 0..shape.clusters),
            Axis::new("covariate", 0..shape.covariates),
        ];
        layout
            .block(&["beta"], Role::Parameter, &coefficients)
            .block(&["member"], Role::Internal, &units)
    }

    /// `mu0`, `mu1`, `sigma2`, the allowed transitions and, with clusters, `beta` and `member`.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        let regimes = self.shape.regimes();
        let transitions = self
            .shape
            .transitions()
            .map(move |(i, j)| self.transition[i * regimes + j]);
        let members = self.member.iter().filter(|_| self.shape.clusters > 0);
        let units = self
            .mu0
            .iter()
            .chain(&self.mu1)
            .chain(&self.sigma2)
            .copied();
        units
            .chain(transitions)
            .chain(self.beta.iter().copied())
            .chain(members.map(|&m| f64::from(m)))
    }

    /// The inverse of [`Self::values`], given a function from a position to its value.
    pub fn read(&mut self, value: impl Fn(usize) -> f64) {
        let mut values = (0..Self::width(self.shape)).map(value);
        let units = self
            .mu0
            .iter_mut()
            .chain(&mut self.mu1)
            .chain(&mut self.sigma2);
        units.zip(&mut values).for_each(|(x, value)| *x = value);
        for ((from, to), value) in self.shape.transitions().zip(&mut values) {
            self.transition[from * self.shape.regimes() + to] = value.max(LEAST_TRANSITION);
        }
        self.beta
            .iter_mut()
            .zip(&mut values)
            .for_each(|(x, value)| *x = value);
        self.member
            .iter_mut()
            .zip(values)
            .for_each(|(x, value)| *x = value as u16);
    }

    pub fn restore(shape: Shape, saved: &mut Saved) -> Result<Self> {
        let (mut parameters, values) = (Self::new(shape), saved.take(Self::width(shape))?);
        parameters.read(|at| values[at]);
        Ok(parameters)
    }

    /// Copies without allocating.
    pub fn set(&mut self, other: &Self) {
        self.mu0.copy_from_slice(&other.mu0);
        self.mu1.copy_from_slice(&other.mu1);
        self.sigma2.copy_from_slice(&other.sigma2);
        self.transition.copy_from_slice(&other.transition);
        self.beta.copy_from_slice(&other.beta);
        self.member.copy_from_slice(&other.member);
    }

    /// Is unit `n` in recession in `regime`?
    #[inline(always)]
    pub fn in_recession(&self, n: usize, regime: usize) -> bool {
        (self.member[n] | 1 << self.shape.clusters) >> regime & 1 == 1
    }
}
