//! The potential-output model from its specification, which `potential_spec()` makes in R.

use regcycle_core::Result;
use regcycle_core::potential::{
    Belief, Block, Bounds, MemberPrior, Part, PotentialModel, Prior, Shape, Term, Total,
};
use regcycle_core::priors::{InverseGamma, ScaleMixture};
use regcycle_core::state_space::Window;
use regcycle_core::state_space::outliers::ScalePrior;

use crate::value::Fields;

const TERMS: [(&str, Term); 13] = [
    ("loading", Term::Loading),
    ("phi1", Term::Phi1),
    ("phi2", Term::Phi2),
    ("cycle_variance", Term::CycleVariance),
    ("growth_variance", Term::GrowthVariance),
    ("growth_mean", Term::GrowthMean),
    ("growth_start_variance", Term::GrowthStartVariance),
    ("growth_reversion", Term::GrowthReversion),
    (
        "employment_growth_reversion",
        Term::EmploymentGrowthReversion,
    ),
    ("employment_growth_variance", Term::EmploymentGrowthVariance),
    ("employment_growth_mean", Term::EmploymentGrowthMean),
    (
        "employment_growth_start_variance",
        Term::EmploymentGrowthStartVariance,
    ),
    ("noise_loading", Term::NoiseLoading),
];

fn series_terms(k: usize) -> [(&'static str, Term); 9] {
    [
        ("theta1", Term::Theta1(k)),
        ("theta2", Term::Theta2(k)),
        ("signal_loading", Term::FactorLoading(k)),
        ("transitory_loading", Term::TransitoryLoading(k)),
        ("level_variance", Term::LevelVariance(k)),
        ("level_mean", Term::LevelMean(k)),
        ("level_start_variance", Term::LevelStartVariance(k)),
        ("persistence", Term::Persistence(k)),
        ("noise_variance", Term::NoiseVariance(k)),
    ]
}

/// A prior has a `value`, a `mean` and an `sd`, or a `shape` and a `scale`. Each holds one number,
/// or one for each member.
fn prior(fields: &Fields, member: usize) -> Result<Prior> {
    let number = |name| fields.reals(name).map(|x| x[member % x.len()]);
    Ok(match (number("value"), number("sd")) {
        (Ok(value), _) => Prior::Fixed(value),
        (_, Ok(sd)) => Prior::Normal {
            mean: number("mean")?,
            sd,
        },
        _ => Prior::Variance(InverseGamma {
            shape: number("shape")?,
            scale: number("scale")?,
        }),
    })
}

/// The priors of `count` like members. A term that is left out is 0.
fn members(fields: &Fields, count: usize) -> Result<Vec<MemberPrior>> {
    let mut terms = Vec::new();
    let mut find = |fields: &Fields, names: &[(&str, Term)]| -> Result<()> {
        for &(name, term) in names {
            terms.extend(fields.optional_list(name)?.map(|prior| (term, prior)));
        }
        Ok(())
    };
    find(fields, &TERMS)?;
    for (k, series) in fields.lists("series")?.iter().enumerate() {
        find(series, &series_terms(k))?;
    }
    let member = |member: usize| {
        let priors = terms.iter().map(|(term, x)| Ok((*term, prior(x, member)?)));
        Ok(MemberPrior {
            priors: priors.collect::<Result<_>>()?,
            jumps: fields.flag("jumps")?,
        })
    };
    (0..count).map(member).collect()
}

fn block(fields: &Fields, series: usize, members: &[MemberPrior]) -> Result<Block> {
    let scale = |name| {
        let mixture = |layer| -> Result<ScaleMixture> {
            let prior = fields.list(name)?.list(layer)?;
            Ok(ScaleMixture::new(
                prior.reals("scales")?,
                prior.reals("probabilities")?,
            ))
        };
        Ok(ScalePrior {
            own: mixture("own")?,
            shared: mixture("shared")?,
        })
    };
    let noise = std::iter::repeat_n("noise_scales", series);
    let scales = ["cycle_scales", "level_scales"]
        .into_iter()
        .chain(noise)
        .map(scale);
    let employment = fields.optional_list("employment_growth_mean")?.is_some();
    let turbulence = fields.reals("turbulence").unwrap_or_default().to_vec();
    let block = Block::new(
        Shape::new(series, employment),
        members,
        scales.collect::<Result<_>>()?,
        Bounds {
            persistence: fields.real("cycle_bound")?,
            okun: fields.real("okun_bound")?,
        },
    )?;
    Ok(Block {
        turbulence,
        ..block
    })
}

fn belief(fields: &Fields) -> Result<Belief> {
    Ok(Belief {
        part: if fields.text("component")? == "trend" {
            Part::Trend
        } else {
            Part::Cycle
        },
        series: fields.count("series")? - 1,
        periods: fields.count("first")?..fields.count("last")? + 1,
        weights: fields.reals("weights")?.to_vec(),
        mean: fields.real("mean")?,
        sd: fields.real("sd")?,
    })
}

fn total(fields: &Fields) -> Result<Total> {
    let prior = InverseGamma {
        shape: fields.real("shape")?,
        scale: fields.real("scale")?,
    };
    Ok(Total::new(fields.reals("values")?, prior))
}

pub fn window(fields: &Fields) -> Result<Window> {
    Ok(Window {
        length: fields.count("length")?,
        offset: fields.count("offset")?,
    })
}

/// Saved fits fix two names: `signals` for the common factors, and `calm` for the periods that are
/// free of outliers.
pub fn potential_model(spec: &Fields) -> Result<PotentialModel> {
    let (units, weights) = (spec.list("units")?, spec.reals("weights")?);
    let series = units.lists("series")?.len();
    let factors = spec.optional_list("signals")?.map(|factors| {
        let each = factors
            .lists("members")?
            .into_iter()
            .map(|x| members(&x, 1));
        block(&factors, 1, &each.collect::<Result<Vec<_>>>()?.concat())
    });
    let (windows, beliefs) = (spec.lists("windows")?, spec.lists("beliefs")?);
    let mut model = PotentialModel::new(
        spec.reals("values")?,
        block(&units, series, &members(&units, weights.len())?)?,
        factors.transpose()?,
        weights.to_vec(),
        beliefs.iter().map(belief).collect::<Result<_>>()?,
        spec.real("frequency")?,
    )?
    .with_windows(
        windows.iter().map(window).collect::<Result<_>>()?,
        spec.count("subperiods")?,
    )?;
    if let Some(fields) = spec.optional_list("total")? {
        model = model.with_total(total(&fields)?)?;
    }
    Ok(match spec.reals("calm") {
        Ok(free) => model.with_outlier_free(free.iter().map(|&x| x != 0.0)),
        Err(_) => model,
    })
}
