//! The Hodrick-Prescott filter. Each call takes one list, whose flag `long` asks for a job.

use extendr_api::prelude::*;
use regcycle_core::hp::{self, DMatrix, Model, Refusal, Request, Smoothness, Target};
use regcycle_core::random::stream;
use regcycle_core::series::Sample;
use regcycle_core::{Control, Result};

use crate::job::run;
use crate::value::{Arrays, Fields, guard, interval_columns};
use crate::{job, memory};

/// As `run()`, for work on the sample `values` and a fitted model.
fn run_model<W>(spec: &Robj, prepare: impl FnOnce(&Fields) -> Result<W>) -> Robj
where
    W: FnOnce(Sample, &Model, &Control) -> Result<Arrays> + Send + 'static,
{
    run(spec, |spec| {
        let (values, periods) = (spec.reals("values")?.to_vec(), spec.count("periods")?);
        let fitted = spec.list("model")?;
        let model = Model {
            lambda: fitted.real("lambda")?,
            lambda0: fitted.reals("lambda0")?.first().copied(),
            rho: square(fitted.reals("rho")?),
            scale: fitted.reals("scale")?.to_vec(),
            covariance: square(fitted.reals("covariance")?),
            joint: spec.flag("joint")?,
        };
        let work = prepare(spec)?;
        Ok(move |control: &Control| work(Sample::new(&values, periods), &model, control))
    })
}

fn square(values: &[f64]) -> DMatrix<f64> {
    let size = values.len().isqrt();
    DMatrix::from_column_slice(size, size, values)
}

/// A refusal as one vector named for its cause, for R to put into words.
fn refused(refusal: Refusal) -> Result<Arrays> {
    let place = |series: usize| series as f64 + 1.0;
    let cause = match refusal {
        Refusal::TooFew { series, count } => ("too_few", vec![place(series), count as f64]),
        Refusal::Straight { series } => ("straight", vec![place(series)]),
        Refusal::Magnitude { series } => ("magnitude", vec![place(series)]),
        Refusal::Collinear => ("collinear", vec![]),
        Refusal::Unreachable {
            periods,
            highest,
            collinear,
        } => (
            "unreachable",
            vec![periods as f64, highest, collinear.into()],
        ),
        Refusal::Other(error) => return Err(error),
    };
    Ok(vec![("refused", vec![]), cause])
}

fn request(spec: &Fields) -> Result<Request> {
    let rho = spec.reals("rho")?;
    Ok(Request {
        target: match spec.reals("smoothness")?.first() {
            Some(&smoothness) => Target::Smoothness(smoothness),
            None => Target::Lambda(spec.real("lambda")?),
        },
        rho: (!rho.is_empty()).then(|| square(rho)),
        joint: spec.flag("joint")?,
    })
}

fn estimate(y: Sample, request: &Request, trend: &mut [f64], control: &Control) -> Result<Arrays> {
    let found = match hp::estimate(y, request, trend, control) {
        Ok(found) => found,
        Err(refusal) => return refused(refusal),
    };
    Ok(vec![
        ("lambda", vec![found.lambda]),
        ("lambda0", found.lambda0.into_iter().collect()),
        ("rho", found.rho.as_slice().to_vec()),
        ("smoothness", vec![found.smoothness]),
        ("achieved", vec![found.achieved]),
        ("scale", found.scale),
        ("covariance", found.covariance.as_slice().to_vec()),
        ("periods", vec![found.periods as f64]),
    ])
}

/// Fits one unit. A short fit reads R's memory and writes the trend straight into R's.
#[extendr]
fn rs_hp_fit(spec: Robj, values: Robj) -> Robj {
    guard(|| {
        let spec = Fields::new(&spec)?;
        let (values, periods) = (memory::read_only(&values)?, spec.count("periods")?);
        let request = request(&spec)?;
        if spec.flag("long")? {
            let values = values.to_vec();
            return job::spawn(1, move |control| {
                let mut trend = vec![0.0; values.len()];
                let y = Sample::new(&values, periods);
                let mut found = estimate(y, &request, &mut trend, control)?;
                found.push(("trend", trend));
                Ok(vec![found])
            });
        }
        let mut trend = memory::zeros(values.len())?;
        let slice = trend.as_real_slice_mut().expect("doubles are real");
        let y = Sample::new(values, periods);
        let found = estimate(y, &request, slice, &Control::default())?;
        let found = found.into_iter().map(|(name, x)| (name, Robj::from(x)));
        let pairs: Vec<_> = found.chain([("trend", trend)]).collect();
        Ok(List::from_pairs(pairs).into())
    })
}

/// The smoothness of each `lambda` in `given`, or with `invert` the `lambda` of each smoothness.
#[extendr]
fn rs_hp_smoothness(spec: Robj) -> Robj {
    run(&spec, |spec| {
        let (given, invert) = (spec.reals("given")?.to_vec(), spec.flag("invert")?);
        let (periods, rho) = (spec.count("periods")?, square(spec.reals("rho")?));
        Ok(move |control: &Control| {
            let index = Smoothness::new(periods, &rho);
            let one = |&x: &f64| match invert {
                true => index.lambda(x, control),
                false => Ok(index.at(x, control)?),
            };
            let found: std::result::Result<Vec<f64>, Refusal> = given.iter().map(one).collect();
            found.map_or_else(refused, |found| Ok(vec![("found", found)]))
        })
    })
}

#[extendr]
fn rs_hp_trends(spec: Robj) -> Robj {
    run_model(&spec, |spec| {
        let one_sided = spec.flag("one_sided")?;
        Ok(move |y: Sample, model: &Model, control: &Control| {
            let (trend, std_error) = model.trends(y, one_sided, control)?;
            Ok(vec![("trend", trend), ("std_error", std_error)])
        })
    })
}

#[extendr]
fn rs_hp_simulate(spec: Robj) -> Robj {
    run_model(&spec, |spec| {
        let (seed, unit, samples) = (spec.seed("seed")?, spec.seed("unit")?, spec.seed("nsim")?);
        Ok(move |y: Sample, model: &Model, control: &Control| {
            let streams = (0..samples).map(|sample| stream(seed, &[sample, unit]));
            Ok(vec![("values", model.simulate(y, streams, control)?)])
        })
    })
}

/// Intervals for the `statistic` "entries" or "covariance", or for "two-step" given the cycles.
/// The last two are slopes on the series `regressor`, counted from one.
#[extendr]
fn rs_hp_intervals(spec: Robj) -> Robj {
    run_model(&spec, |spec| {
        let statistic = spec.text("statistic")?.to_owned();
        let (bootstrap, regressor) = (spec.bootstrap()?, spec.count("regressor")? - 1);
        Ok(move |y: Sample, model: &Model, control: &Control| {
            let intervals = match statistic.as_str() {
                "entries" => hp::covariance_intervals(y, model, &bootstrap, control)?,
                "covariance" => vec![hp::okun_interval(y, model, regressor, &bootstrap, control)?],
                _ => vec![hp::two_step_interval(
                    y,
                    regressor,
                    model.lambda,
                    &bootstrap,
                    control,
                )?],
            };
            Ok(interval_columns(&intervals))
        })
    })
}

extendr_module! {
    mod hp;
    fn rs_hp_fit;
    fn rs_hp_smoothness;
    fn rs_hp_trends;
    fn rs_hp_simulate;
    fn rs_hp_intervals;
}
