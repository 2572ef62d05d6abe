//! The joint draw of two scales.

use super::OutlierPrior;
use super::information::{Information, Shock};
use crate::random::Rng;
use crate::simd::Lanes;
use crate::state_space::Form;

/// A large move may be a jump in a level or an outlier in a transitory part, and one scale at a
/// time could swap those only by way of both. So where the data show such a move, the first of the
/// `shocks` has its scale drawn with the second's summed out, and then the second given it.
#[inline(always)]
pub fn draw_rivals(
    rng: &mut Rng,
    prior: &impl OutlierPrior,
    index: usize,
    model: &mut Information<impl Form>,
    shocks: [Shock; 2],
) {
    let [i, j] = [shocks[0].state, shocks[1].state];
    let mut layers = [model.layers(shocks[0]), model.layers(shocks[1])];
    // Each shock's variance, and what the data say of the two, at own scales of 1.
    let form = model.model.form;
    let variances = [form.shock(i) * layers[0].1, form.shock(j) * layers[1].1];
    let removed = [0, 1].map(|k| variances[k] * (Lanes::ONE - layers[k].0));
    let (r, n) = (model.score.as_ref(), &model.curvature);
    let pair = Pair {
        score: [r[i], r[j]],
        curvature: [n[[i, i]], n[[j, j]]],
        cross: n[[j, i]],
    };
    let pair = match removed == [Lanes::ZERO; 2] {
        true => pair,
        false => pair.widened(0, removed[0]).widened(1, removed[1]),
    };
    let large = pair.score[1].square() - pair.curvature[1] * 16.0;
    if !large.0.iter().any(|&x| x > 0.0) {
        return;
    }
    let scaled = |lane| {
        shocks
            .iter()
            .all(|x| prior.own(index, lane, x.scale, x.period))
    };
    for lane in prior.lanes(index).filter(|&x| large[x] > 0.0 && scaled(x)) {
        let [jumps, outliers] = shocks.map(|x| &prior.priors()[x.scale].own);
        let logs_after = |jump: f64| {
            let added = variances[0] * (jump - 1.0);
            let (first, pair) = (pair.log_ratio(0, added, lane), pair.widened(0, added));
            let second = |x: &f64| first + pair.log_ratio(1, variances[1] * (x - 1.0), lane);
            outliers.each(second)
        };
        let summed = jumps.each(|&x| outliers.log_mean(&logs_after(x)));
        let jump = jumps.draw_given(rng, &summed);
        (layers[0].0[lane], layers[1].0[lane]) =
            (jump, outliers.draw_given(rng, &logs_after(jump)));
    }
    for (shock, layers) in shocks.into_iter().zip(layers) {
        model.rescale(shock, layers);
    }
}

/// The [`Information`] about two states alone.
#[derive(Clone, Copy)]
struct Pair {
    score: [Lanes; 2],
    curvature: [Lanes; 2],
    cross: Lanes,
}

impl Pair {
    /// After the variance of shock `k` has grown by `added`.
    #[inline(always)]
    fn widened(mut self, k: usize, added: Lanes) -> Self {
        let kept = (added * self.curvature[k] + 1.0).recip();
        let weight = added * kept * self.cross;
        self.score[1 - k] -= weight * self.score[k];
        self.curvature[1 - k] -= weight * self.cross;
        self.score[k] *= kept;
        self.curvature[k] *= kept;
        self.cross *= kept;
        self
    }

    /// What that does to a lane's log likelihood.
    fn log_ratio(&self, k: usize, added: Lanes, lane: usize) -> f64 {
        let ratio = 1.0 + added[lane] * self.curvature[k][lane];
        0.5 * (added[lane] * self.score[k][lane].powi(2) / ratio - ratio.ln())
    }
}
