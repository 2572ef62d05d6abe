//! The alignment of cluster labels.

use super::support::{PRIOR, draw_from_prior, shape};
use crate::Control;
use crate::random::{stream, uniform_index};
use crate::regimes::outputs::labels::Labelled;

#[test]
fn alignment_undoes_any_labels_and_numbers_clusters_by_date() {
    let (mut rng, shape, draws) = (stream(2, &[]), shape(9, 6, 3), 50);
    // The last cluster has no period, so it stays last.
    let (truth, path) = (
        draw_from_prior(&mut rng, shape, &PRIOR),
        [4, 0, 0, 3, 4, 1, 3, 1, 4],
    );
    let renamed = |label: [usize; 5]| -> Vec<f64> {
        let mut at = truth.clone();
        for (from, to) in shape.transitions() {
            at.transition[5 * label[from] + label[to]] = truth.transition[5 * from + to];
        }
        (0..6).for_each(|j| at.beta[2 * label[j / 2] + j % 2] = truth.beta[j]);
        (0..6).for_each(|n| {
            at.member[n] = (0..3).map(|k| (truth.member[n] >> k & 1) << label[k]).sum()
        });
        at.values()
            .skip(18)
            .chain(path.map(|z: usize| label[z] as f64))
            .collect()
    };
    let wanted = renamed([0, 1, 2, 3, 4]);
    let mut values = vec![0.0; wanted.len() * draws];
    for draw in 0..draws {
        let mut label = [0, 1, 2, 3, 4];
        (1..3).for_each(|k| label.swap(k, uniform_index(&mut rng, k + 1)));
        renamed(label)
            .iter()
            .enumerate()
            .for_each(|(at, &x)| values[at * draws + draw] = x);
    }
    let mut labelled = Labelled {
        shape,
        draws,
        values,
    };
    labelled.align(&Control::default()).unwrap();
    for (found, wanted) in labelled.values.chunks(draws).zip(wanted) {
        assert!(found.iter().all(|&x| x == wanted));
    }
}
