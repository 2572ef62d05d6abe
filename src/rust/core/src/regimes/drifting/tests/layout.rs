//! What is recorded or saved comes back as it was.

use super::support::{draw_from_prior, empty_block, prior, shape};
use crate::mcmc::Saved;
use crate::random::stream;
use crate::regimes::drifting::Prior;
use crate::regimes::drifting::model::layout::{Draw, clusters_layout, independent_layout, record};
use crate::regimes::drifting::model::state::{History, State};
use crate::regimes::drifting::modes::mode::{restore_chain, save_chain};

fn assert_close(a: &[f64], b: &[f64]) {
    assert_eq!(a.len(), b.len());
    assert!(
        a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-12),
        "{a:?} {b:?}"
    );
}

#[test]
fn a_draw_reads_back_and_has_its_layout() {
    for (shape, packed) in [
        (shape(9, 5, 2), false),
        (shape(9, 1, 0), false),
        (shape(130, 1, 0), true),
    ] {
        let block = empty_block(
            shape,
            &Prior {
                cluster_shock: 100.0,
                ..prior(shape)
            },
        );
        let ((state, history), mut values) =
            (draw_from_prior(&mut stream(1, &[]), &block), Vec::new());
        record(&block, &state, &history, packed, &mut values);
        let layout = if packed {
            independent_layout(shape, 1)
        } else {
            clusters_layout(&block)
        };
        assert_eq!(layout.width(), values.len() + usize::from(!packed));
        let (last, end) = (shape.units - 1, shape.periods - 1);
        let trend = block.series(&state.own, last).last().unwrap()
            + state.parameters.mu1[last] * state.common[end];
        assert_close(
            &layout.select(&values, "mu0")[last..],
            &[block.centre[last] + block.last_scale(last) * trend],
        );

        let (mut read, mut path) = (State::new(&block), History::new(&block));
        let draw = Draw {
            block: &block,
            periods: shape.periods,
            packed,
            value: |at: usize| values[at],
        };
        draw.read_parameters(&mut read);
        draw.read_paths(&mut read, &mut path);
        assert_eq!(path.path, history.path);
        assert_close(&path.factor, &history.factor);
        read.own.clone_from(&state.own);
        read.parameters.mu0.fill(0.0);
        assert_close(
            &save_chain(&block, &read, &[]),
            &save_chain(&block, &state, &[]),
        );
    }
}

#[test]
fn a_saved_chain_reads_back_and_a_short_one_is_refused() {
    let block = empty_block(shape(6, 5, 2), &prior(shape(6, 5, 2)));
    let state = draw_from_prior(&mut stream(2, &[]), &block).0;
    let saved = save_chain(&block, &state, &[]);
    let read = restore_chain(&block, &mut Saved(&saved)).unwrap().0;
    assert_eq!((read.own, read.common), (state.own, state.common));
    assert!(restore_chain(&block, &mut Saved(&saved[..saved.len() - 1])).is_err());
}
