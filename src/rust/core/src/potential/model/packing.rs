//! Scales, many to a number. A draw of a large panel has more of them than of all else.

use super::block::Block;
use super::state::Group;
use super::system::FIRST_SCALED;
use crate::priors::ScaleMixture;
use crate::simd::LANES;

/// One shock's scales over time.
struct Path<'a> {
    shock: usize,
    /// `None` for the shared scale.
    lane: Option<usize>,
    mixture: &'a ScaleMixture,
}

impl Path<'_> {
    /// The bits that one scale takes, and how many scales a double holds exactly.
    fn digits(&self) -> (u32, usize) {
        let bits = self
            .mixture
            .factors
            .len()
            .next_power_of_two()
            .trailing_zeros();
        (bits, (f64::MANTISSA_DIGITS / bits) as usize)
    }
}

pub struct Pack<'a> {
    paths: Vec<Path<'a>>,
    periods: usize,
}

impl<'a> Pack<'a> {
    /// The scales that are a group's own or, without a group, those that the block shares.
    pub fn new(block: &'a Block, group: Option<usize>, periods: usize) -> Self {
        let mut paths = Vec::new();
        for (shock, prior) in block.scales.iter().enumerate() {
            let path = |lane, mixture| Path {
                shock,
                lane,
                mixture,
            };
            match group {
                None => paths.extend(prior.shared.varies().then(|| path(None, &prior.shared))),
                Some(group) => {
                    let lanes = block.group(group).iter().enumerate();
                    let scaled = lanes.filter(|(_, member)| member.scaled[shock]);
                    paths.extend(scaled.map(|(lane, _)| path(Some(lane), &prior.own)));
                }
            }
        }
        Self { paths, periods }
    }

    /// Those of one member.
    pub fn of_member(block: &'a Block, member: usize, periods: usize) -> Self {
        let mut pack = Self::new(block, Some(member / LANES), periods);
        pack.paths.retain(|path| path.lane == Some(member % LANES));
        pack
    }

    pub fn width(&self) -> usize {
        let scales = self.periods.saturating_sub(FIRST_SCALED);
        self.paths
            .iter()
            .map(|path| scales.div_ceil(path.digits().1))
            .sum()
    }

    pub fn write(&self, group: &Group, numbers: &mut Vec<f64>) {
        for path in &self.paths {
            let (bits, digits) = path.digits();
            for first in (FIRST_SCALED..self.periods).step_by(digits) {
                let periods = (first..self.periods.min(first + digits)).rev();
                let packed = periods.fold(0, |packed: u64, period| {
                    let (own, shared) = group.scales.layers(period, path.shock);
                    let factor = path.lane.map_or(shared, |lane| own[lane]);
                    let position = if factor == 1.0 {
                        0
                    } else {
                        path.mixture.position(factor)
                    };
                    packed << bits | position as u64
                });
                numbers.push(packed as f64);
            }
        }
    }

    pub fn read(&self, group: &mut Group, mut next: impl FnMut() -> f64) {
        for path in &self.paths {
            let (bits, digits) = path.digits();
            for first in (FIRST_SCALED..self.periods).step_by(digits) {
                let mut packed = next() as u64;
                for period in first..self.periods.min(first + digits) {
                    let factor = path.mixture.factors[(packed & ((1 << bits) - 1)) as usize];
                    let (scales, shock) = (&mut group.scales, path.shock);
                    match path.lane {
                        Some(lane) => scales.set_own(period, shock, lane, factor),
                        None => scales.set_layers(
                            period,
                            shock,
                            (scales.layers(period, shock).0, factor),
                        ),
                    }
                    packed >>= bits;
                }
            }
        }
    }
}
