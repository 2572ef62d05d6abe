//! The joint draw of two scales.

use super::message::Message;
use crate::potential::model::block::Block;
use crate::potential::model::state::Group;
use crate::potential::model::system::shocked_state;
use crate::random::Rng;
use crate::simd::Lanes;

/// A large move in the first series may be a jump in its level or an outlier in its noise, and one
/// scale at a time could swap those only by way of both. So where the data show such a move, the
/// level's scale is first drawn with the noise's summed out, and then the noise's given it.
#[inline(always)]
pub fn draw_jump_or_outlier<const N: usize>(
    rng: &mut Rng,
    block: &Block,
    index: usize,
    message: &mut Message<N>,
    group: &mut Group,
    step: usize,
) {
    let (shocks, members) = ([1, 2], block.group(index));
    let [i, j] = shocks.map(shocked_state);
    let mut layers = shocks.map(|shock| group.layers(step, shock));
    // Each shock's variance, and what the data say of the two, at own scales of 1.
    let variances = [0, 1].map(|k| group.system.shock_variance([i, j][k]) * layers[k].1);
    let removed = [0, 1].map(|k| variances[k] * (Lanes::ONE - layers[k].0));
    let (r, n) = (&message.score, &message.curvature);
    let pair = Pair {
        score: [r[i], r[j]],
        curvature: [n[i][i], n[j][j]],
        cross: n[j][i],
    };
    let pair = pair.widened(0, removed[0]).widened(1, removed[1]);
    let large = pair.score[1].square() - pair.curvature[1] * 16.0;
    if !large.0.iter().any(|&x| x > 0.0) {
        return;
    }
    for lane in (0..members.len()).filter(|&lane| large[lane] > 0.0) {
        if !shocks
            .iter()
            .all(|&shock| block.is_scaled(&members[lane], shock, step))
        {
            continue;
        }
        let [jumps, outliers] = shocks.map(|shock| &block.scales[shock].own);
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
        message.rescale(group, step, shock, layers);
    }
}

/// A [`Message`] about two states alone.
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
