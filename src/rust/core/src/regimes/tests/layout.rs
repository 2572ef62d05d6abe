//! The names of a draw against the parameters themselves.

use super::support::{PRIOR, draw_from_prior, shape};
use crate::random::stream;
use crate::regimes::model::parameters::Parameters;

#[test]
fn each_block_holds_what_it_names() {
    for clusters in [0, 1, 3] {
        let shape = shape(6, 5, clusters);
        let at = draw_from_prior(&mut stream(1, &[]), shape, &PRIOR);
        let (layout, values) = (
            Parameters::layout(shape, None),
            at.values().collect::<Vec<_>>(),
        );
        assert_eq!(layout.width(), Parameters::width(shape));
        let named = |term| layout.select(&values, term);
        for (term, wanted) in [
            ("mu0", &at.mu0),
            ("mu1", &at.mu1),
            ("sigma2", &at.sigma2),
            ("beta", &at.beta),
        ] {
            assert_eq!(&named(term), wanted);
        }
        let cells = layout.blocks.iter().filter(|block| block.term == "p");
        for (block, p) in cells.zip(named("p")) {
            let [from, to] = [0, 1].map(|k| block.axes[k].positions.start);
            assert_eq!(p, at.transition[from * shape.regimes() + to]);
        }
        for (bits, &member) in named("member").into_iter().zip(&at.member) {
            assert_eq!(bits, f64::from(member));
        }
    }
}
