//! The names of a flat state against the state itself.

use super::support::{blank_model, draw_world};
use crate::gap::model::data::count_missing_changes;
use crate::gap::model::state::{CYCLE, TREND_U, TREND_Y};
use crate::gap::model::terms::TERMS;
use crate::random::stream;

#[test]
fn each_block_holds_what_it_names() {
    for (units, outliers) in [(1, 0.0), (5, 0.0), (5, 0.5)] {
        let mut model = blank_model(units, 8, &[(0, 0, 0), (1, 0, 3), (1, 0, 4)], outliers);
        let mut state = draw_world(&mut model, &mut stream(1, &[]));
        let (layout, numbers) = (model.state_layout(), model.flatten(&mut state));
        assert_eq!(layout.width(), model.state_width());
        let named = |term| layout.select(&numbers, term);
        let factor = |k: usize| -> Vec<f64> { state.factors.iter().map(|x| x[k]).collect() };
        assert_eq!([named("phi1"), named("phi2")].concat(), state.phi);
        for term in TERMS {
            let values: Vec<f64> = (0..units).map(|unit| state.get(term, unit)).collect();
            assert_eq!(named(term.name()), values);
        }
        assert_eq!([named("c_before"), named("c")].concat(), factor(CYCLE));
        assert_eq!(named("eta_y"), factor(TREND_Y)[2..]);
        assert_eq!(named("eta_u"), factor(TREND_U)[2..]);
        assert_eq!(named("scale").len(), if outliers > 0.0 { 7 } else { 0 });
        assert_eq!(named("hole"), model.missing_numbers(&numbers));
        assert_eq!(named("hole").len(), 3);
        assert_eq!(count_missing_changes(model.data.levels(0, 1), 8), 3);
    }
}
