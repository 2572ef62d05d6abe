# Every check of every model, through the exported functions. Each case names the kinds that it must
# draw, so removing a check fails here.

us <- us_years(1990, 2019)
us$growth <- growth_rate(gdp ~ date, us)
output <- 100 * log(gdp) ~ date
strayed <- function(data) within(data, date[date == max(date)] <- as.Date("2091-10-01"))
seasonal <- function(data) times(data, "gdp", 1.1, quarters(date) == "Q1")
sparse <- rbind(cbind(us, id = "whole"), cbind(us[1:2, ], id = "{short}"))
short <- function(fitter, ..., draws = 200) {
  fitter(..., chains = 2, draws = draws, warmup = 150, thin = 1, seed = 1)
}
case <- function(kinds, code) list(kinds = kinds, code = rlang::enquo(code))

filter_cases <- function(filter) {
  list(
    case(c("seasonal", "left_out"), filter(100 * log(gdp) ~ date | id, seasonal(sparse))),
    case("outliers", filter(output, us_macro))
  )
}

cases <- list(
  hp_filter = c(filter_cases(hp_filter), list(
    case("stray_date", hp_filter(output, strayed(us))),
    case("break", hp_filter(output, times(us, "gdp", 0.7, date >= "2005-01-01"), sides = 1)),
    case("overlap", hp_filter(national_formula, within(us, gdp[1:60] <- NA), smoothness = 0.8)),
    case("dates", hp_filter(y ~ year, data.frame(year = paste0("FY", 2001:2020), y = sin(1:20)))),
    case("order", hp_filter(c(gdp[-1], NA) ~ date, us[120:1, ])),
    case("formula", hp_filter(as.numeric(replace(gdp, 5, "n/a")) ~ date, us))
  )),
  hamilton_filter = c(filter_cases(hamilton_filter), list(
    case("stray_date", hamilton_filter(output, strayed(us))),
    case("break", hamilton_filter(output, times(us, "gdp", 0.25, date == max(date))))
  )),
  bandpass_filter = filter_cases(bandpass_filter),
  boosted_hp_filter = c(filter_cases(boosted_hp_filter), list(
    case("convergence", boosted_hp_filter(output, us, lambda = 1e9))
  )),
  potential_output = list(
    case(c("scale", "convergence"), briefly(potential_output, log(gdp) ~ date, us)),
    case(c("seasonal", "stray_date"), briefly(potential_output, output, strayed(seasonal(us)))),
    case(c("break", "gap_size"), short(potential_output, national_formula,
                                       times(us, "gdp", 0.25, date == max(date)))),
    case("trend_growth", short(potential_output, national_formula,
                               times(us, "gdp", 1.25, date >= "2005-01-01"))),
    case("drift", briefly(potential_output, output, us, indicators = ~ log(gdp_potential))),
    case(c("weights", "unpooled", "short_sample"),
         briefly(potential_output, gap_formula, few_states(), pool = FALSE)),
    case("output_frequency", briefly(potential_output, annual_formula, annual_states())),
    case("frequencies", briefly(
      potential_output, output, us, indicators = ~ ave(unemployment, format(date, "%Y"))
    )),
    case("year_start", briefly(
      potential_output, output, within(us, gdp[quarters(date) != "Q3"] <- NA), output_frequency = 1
    )),
    case(c("partial_year", "extrapolated", "total"), briefly(
      potential_output, annual_formula, subset(annual_states(), date > "2005-01-01"),
      output_frequency = 1, total = log(national)
    )),
    case("total", briefly(
      potential_output, annual_formula, output_frequency = 1,
      times(annual_states(), "unemployment", 4, date == "2007-04-01")
    )),
    # A belief about the smallest unit moves the pooled gap, and not that of the aggregate alone.
    case("aggregate", short(
      potential_output, gap_formula, few_states(), weights = nominal_gdp, pool = "joint",
      prior = potential_prior(gap = list(from = "2010Q4", mean = -25, sd = 0.1, unit = "NV"))
    )),
    case("total", briefly(
      potential_output, annual_formula, annual_states(), output_frequency = 1,
      total = 100 * log(ifelse(year > 2006, national, NA))
    )),
    # The nation is the US twelve years earlier.
    case(c("adds_up", "national"), briefly(
      potential_output, gap_formula, few_states(unique(sim_states$state)[1:20], "2018-01-01"),
      national = quick_potential(
        national_formula, transform(us_years(1993, 2005), date = us_years(2005, 2017)$date)
      )
    )),
    case("national", briefly(
      potential_output, gap_formula,
      times(few_states(), "gdp", NA, state != "CA" & date > "2010-06-01")
    )),
    case("national", briefly(
      potential_output, gap_formula, few_states(),
      national = quietly(screened(times(summed_states(), "gdp", 2, date > "2010-06-01")))
    )),
    case("national", briefly(
      potential_output, gap_formula, few_states(), national = ts(1:9 / 1e3, 2005)
    ))
  ),
  output_gap = list(
    case(c("scale", "convergence"), briefly(output_gap, cbind(gdp, unemployment) ~ date, us)),
    case("scale", briefly(output_gap, gap_formula, transform(
      few_states(), gdp = gdp * exp(-0.04 * seq_along(gdp) * (state == "CA"))
    ))),
    case(c("seasonal", "weights"), briefly(output_gap, gap_formula, seasonal(few_states()))),
    case("stray_date", briefly(output_gap, national_formula, strayed(us))),
    case(c("break", "outliers", "trend"),
         short(output_gap, national_formula, times(us, "gdp", 0.7, date >= "2005-01-01"),
               prior = gap_prior(theta1 = c(-0.4, 0.01), sigma2_u = c(20, 0.1)))),
    case("volatility", briefly(output_gap, national_formula, us, volatility = "outliers")),
    case("gap_size", short(output_gap, national_formula, transform(
      us, gdp = gdp * exp(0.4 * sin(1:120 / 5)), unemployment = 20 - 16 * sin(1:120 / 5)
    ) |> within(unemployment <- unemployment + us$unemployment)))
  ),
  recession_regimes = list(
    case(c("scale", "convergence"), briefly(recession_regimes, gdp ~ date, us)),
    case(c("seasonal", "stray_date", "unused"), briefly(
      recession_regimes, growth + 20 * (quarters(date) == "Q1") ~ date, strayed(us),
      prior = regime_prior(depth = 2)
    )),
    case("break", briefly(recession_regimes, replace(growth, 120, -550) ~ date, us)),
    case(c("era", "extremes"),
         short(recession_regimes, growth ~ date, leisure_sector(), draws = 900)),
    case("noise", short(recession_regimes, white_noise(160, 1))),
    case("undated", short(recession_regimes, replace(white_noise(120, 1) / 3, 59:61, c(2, -40, 40)),
                          trend = "drifting")),
    case("unidentified", recession_regimes(
      growth_rate(ts(us_years(1951, 1984)$gdp, 1951, frequency = 4)), seed = 1
    ))
  ),
  recession_clusters = list(
    case(c("scale", "convergence"), briefly(recession_clusters, growth / 100 ~ date | region,
                                            planted_panel(), clusters = 0)),
    case("noise", short(recession_clusters, white_noise(160, 6), clusters = 0)),
    case(c("empty_cluster", "unused"), recession_clusters(
      growth ~ date | region, planted_panel(), 3, covariates = planted_traits(),
      chains = 2, draws = 300, thin = 3, seed = 1
    )),
    case("standardised", briefly(recession_clusters, growth ~ date | region, planted_panel(), 1,
                                 ~ I(oil - 3), planted_traits()))
  )
)

for (model in names(cases)) {
  test_that(paste(model, "keeps and prints all that it signals, also once it is saved"), {
    for (case in cases[[model]]) {
      info <- rlang::as_label(case$code)
      told <- heard(rlang::eval_tidy(case$code))
      told$kinds[told$kinds == "simpleWarning"] <- "formula"
      expect_identical(setdiff(case$kinds, told$kinds), character(), info = info)
      file <- withr::local_tempfile()
      saveRDS(told$value, file)
      expect_identical(findings(readRDS(file)), findings(told$value))
      expect_repeated(readRDS(file), told)
    }
  })
}

test_that("the cases cover every model", {
  expect_identical(paste0(sort(names(cases), method = "radix"), "()", collapse = " or "),
                   fitters_with(function(model) TRUE))
})

test_that("the table has the user's labels and dates, and no rows for a clean fit", {
  clean <- expect_silent(potential_output(national_formula, us, seed = 1))
  columns <- c("kind", "severity", "unit", "series", "from", "to", "message", "remedy")
  expect_named(findings(clean), columns)
  expect_identical(nrow(findings(clean)), 0L)
  expect_s3_class(findings(clean)$from, "Date")
  expect_identical(glance(clean)$warnings, 0L)
  expect_no_match(printed(clean), "Warning|Note")

  states <- transform(few_states(end = "2019-01-01"), state = factor(paste0("{", state, "}")))
  states <- times(states, "gdp", 2, state == "{NY}" & date >= "2012-04-01")
  rows <- found(briefly(potential_output, gap_formula, states), "break")
  expect_identical(rows$unit, factor("{NY}", levels(states$state)))
  expect_identical(c(rows$series, format(c(rows$from, rows$to))), c("output", rep("2012-04-01", 2)))
  expect_input_error(findings(us), "a fit from")
})

test_that("many rows are signalled once, and all are kept", {
  told <- heard(hp_filter(100 * log(gdp) ~ date | state, seasonal(sim_states)))
  expect_identical(told$kinds, "seasonal")
  expect_match(told$messages, "And 48 more")
  expect_setequal(findings(told$value)$unit, sim_states$state)
})

test_that("a fit repeats its findings without checking again", {
  fit <- heard(briefly(potential_output, log(gdp) ~ date, us))$value
  before <- findings(fit)
  # Were the checks run again, these data would pass them.
  fit$panel$values <- 100 * fit$panel$values
  expect_identical(findings(fit), before)
  expect_match(c(printed(fit), printed(summary(fit))), "not multiplied by 100")
  longer <- heard(update(fit, draws = 8))
  expect_identical(longer$kinds[[1]], "scale")
  expect_identical(found(longer$value, "scale"), found(fit, "scale"))
  expect_false("scale" %in% heard(update(fit, prior = potential_prior(growth_step = 0.1)))$kinds)
})

test_that("more draws replace the finding of convergence", {
  fit <- heard(potential_output(national_formula, us, draws = 20, thin = 2, seed = 1))$value
  expect_identical(findings(fit)$kind, "convergence")
  expect_identical(nrow(findings(expect_silent(update(fit, draws = 2000)))), 0L)
})

test_that("what reading said stays through update() for as long as it holds", {
  back <- us[120:1, ]
  lead <- ~ c(unemployment[-1], NA)
  fit <- heard(briefly(potential_output, output, back, indicators = lead))$value
  for (changes in list(list(draws = 8), list(seed = 2))) {
    told <- heard(do.call(update, c(list(fit), changes)))
    expect_identical(sum(told$kinds == "order"), 1L)
    expect_identical(found(told$value, "order"), found(fit, "order"))
  }
  expect_identical(nrow(found(update(fit, indicators = NULL), "order")), 0L)
  noisy <- function(data) {
    warning("not about the fit")
    data
  }
  expect_identical(nrow(found(hp_filter(output, noisy(us)))), 0L)
})

test_that("a fit saved by an earlier release gets its findings when it is read", {
  for (file in Sys.glob(test_path("fixtures", "format-[1-5]-*.rds"))) {
    fit <- readRDS(file)$fit
    rows <- expect_silent(findings(fit))
    expect_identical("convergence" %in% rows$kind, isFALSE(fit$run$converged))
    last <- length(fit$panel$series)
    seasons <- 200 * seq_len(nrow(fit$panel$values)) %% 4
    fit$panel$values[, 1, last] <- fit$panel$values[, 1, last] + seasons
    expect_match(printed(fit), "Warning (seasonal)", fixed = TRUE, info = file)
  }
})

test_that("makers of tables can call tidy() and glance(), and misspelt arguments are refused", {
  fits <- list(hp_filter(national_formula, us), hamilton_filter(output, us), quick_gap(),
               quick_potential(), quick_clusters())
  for (fit in fits) {
    expect_identical(tidy(fit, conf.int = TRUE, vcov = NULL, coef_rename = FALSE), tidy(fit))
    expect_identical(tidy(fit, conf.int = TRUE, conf.level = 0.9), tidy(fit))
    expect_identical(glance(fit, gof_map = NULL), glance(fit))
    expect_input_error(tidy(fit, conf.int = TRUE, conf.levle = 0.5), "conf.levle")
    expect_input_error(glance(fit, 1), "unnamed")
  }
})
