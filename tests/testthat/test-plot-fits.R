# Each plot must show the numbers of the public table that it is built on.

model <- cbind(output = 100 * log(gdp), unemployment) ~ date | state
states <- subset(sim_states, state %in% c("MI", "NV", "TX"))
sectors <- subset(us_sectors, date >= "2000-01-01")
short <- function(fitter, ...) {
  suppressWarnings(suppressMessages(fitter(..., chains = 2, draws = 60, thin = 1, seed = 1)))
}
gap <- short(output_gap, model, states)
national <- short(output_gap, cbind(100 * log(gdp), unemployment) ~ date, tail(us_macro, 60))
clusters <- short(recession_clusters, growth ~ date | sector, sectors, clusters = 1)
independent <- short(recession_regimes, growth ~ date | sector, sectors)
hp <- hp_filter(model, states)

output_cycle <- function(table) table[table$series == "output" & table$component == "cycle", ]

test_that("every type draws for every fit that has it", {
  everywhere <- c("gap", "potential", "unemployment", "modes", "impulse", "shares", "okun")
  cases <- list(
    list(hp, c("trend", "cycle", "okun", "smoothness")),
    list(gap, c(everywhere, "units", "heatmap", "trace", "prior")),
    list(national, everywhere),
    list(clusters, c("probability", "heatmap", "membership", "trace", "prior")),
    list(independent, c("probability", "heatmap", "trace", "prior"))
  )
  for (case in cases) {
    for (type in case[[2]]) expect_draws(autoplot(case[[1]], type))
    expect_draws(autoplot(forecast(case[[1]], h = 2)))
  }
  expect_draws(autoplot(forecast(clusters, h = 1, type = "growth"), units = "Construction"))
})

test_that("plot() draws, and returns the plot invisibly", {
  withr::local_pdf(NULL)
  for (x in list(hp, forecast(hp), revisions(hp, "2018Q1"))) {
    expect_identical(expect_invisible(plot(x))$data, autoplot(x)$data)
  }
  expect_identical(plot(hp, "cycle")$labels$title, "Hodrick-Prescott cycle")
})

test_that("the gap is measured from its sample mean, and the caption gives its level", {
  plot <- autoplot(gap, conf.level = 0.8)
  shape <- output_cycle(components(gap, reference = range(states$date), conf.level = 0.8))
  expect_equal(built_layers(plot, "GeomLine")[[1]]$y, shape$estimate)
  expect_equal(built_layers(plot, "GeomRibbon")[[1]]$ymin, shape$conf.low)
  expect_equal(mean(shape$estimate), 0)
  own <- output_cycle(components(gap, conf.level = 0.8))
  expect_match(caption_of(plot), "average in 2005 Q1 to 2018 Q2, not potential output")
  interval <- sprintf("interval of %.1f to %.1f", own$conf.low[[54]], own$conf.high[[54]])
  expect_match(caption_of(plot), interval, fixed = TRUE)

  plot <- autoplot(gap, reference = NULL, conf.level = 0.8)
  bands <- built_layers(plot, "GeomRibbon")
  expect_equal(built_layers(plot, "GeomLine")[[1]]$y, own$estimate)
  expect_equal(bands[[1]]$ymax, own$conf.high)
  expect_equal(bands[[2]]$ymax - bands[[2]]$ymin, shape$conf.high - shape$conf.low)

  plot <- autoplot(gap, reference = "2006")
  expect_equal(plot$data$estimate, output_cycle(components(gap, reference = "2006"))$estimate)
  expect_match(caption_of(plot), "2006 Q1 to 2006 Q4")
})

test_that("units come in the order asked for, each with its own numbers", {
  plot <- autoplot(gap, "unemployment", units = c("TX", "MI"), reference = NULL)
  expect_identical(levels(plot$data$panel), c("TX", "MI"))
  wanted <- subset(components(gap, by = "unit"), series == "unemployment" & component == "trend")
  shown <- subset(plot$data, line == "Natural rate" & panel == "MI")
  expect_equal(shown$estimate, wanted$estimate[wanted$unit == "MI"])

  tiles <- autoplot(gap, "okun")$data
  expect_equal(tiles$estimate[match(okun(gap)$unit, tiles$code)], okun(gap)$estimate)
  expect_equal(built_layers(autoplot(hp, "okun"), "GeomAbline")[[1]]$slope, okun(hp)$estimate)
})

test_that("a heat map's rows carry the names of their units", {
  plot <- autoplot(clusters, "heatmap", filtered = TRUE)
  axis <- plot$scales$get_scales("y")
  shown <- subset(plot$data, row == axis$breaks[axis$labels == "Construction"])
  wanted <- subset(regimes(clusters, "unit", "filtered"), unit == "Construction")
  expect_equal(shown$estimate, wanted$probability)
})

test_that("the smoothness curve passes through the fit, whatever is missing", {
  ragged <- states
  ragged[ragged$state == "MI" & ragged$date < "2012-01-01", c("gdp", "unemployment")] <- NA
  fit <- hp_filter(model, ragged, lambda = 1e6)
  curves <- autoplot(fit, "smoothness")$data
  expect_equal(curves$smoothness[curves$lambda == max(curves$lambda)], glance(fit)$smoothness)
})

test_that("traces are the draws, which bayesplot also takes", {
  draws <- posterior::as_draws(gap)
  expect_equal(autoplot(gap, "trace", terms = "alpha[TX]")$data$value, c(draws[, , "alpha[TX]"]))
  panels <- levels(autoplot(gap, "trace", terms = c("phi1", "alpha"), units = "NV")$data$panel)
  expect_identical(panels, c("phi1", "alpha[NV]"))
  skip_if_not_installed("bayesplot")
  expect_s3_class(bayesplot::mcmc_trace(draws, "alpha[TX]"), "ggplot")
  areas <- bayesplot::mcmc_areas(posterior::as_draws(clusters), regex_pars = "mu1")
  expect_s3_class(areas, "ggplot")
})

test_that("the prior's plot is repeatable and leaves the random stream alone", {
  bars <- function() built_layers(autoplot(gap, "prior", terms = "theta1"), "GeomRect")[[1]]
  withr::local_seed(5)
  before <- .Random.seed
  first <- bars()
  expect_identical(.Random.seed, before)
  expect_lt(max(abs(first$ymax - stats::dnorm((first$xmin + first$xmax) / 2, -0.4, 0.1))), 0.5)

  withr::defer(RNGkind("default"))
  RNGkind("L'Ecuyer-CMRG")
  rm(".Random.seed", envir = globalenv())
  expect_identical(bars(), first)
  expect_false(exists(".Random.seed", globalenv()))
  expect_identical(RNGkind()[[1]], "L'Ecuyer-CMRG")
  expect_match(caption_of(autoplot(clusters, "prior")), "No proper prior to draw for mu0")
})

test_that("a fan chart joins the past to the forecast, also for some of its rows", {
  future <- subset(forecast(hp, h = 3), unit == "NV" & series == "unemployment")
  plot <- autoplot(future, "trend", history = 2)
  past <- subset(components(hp), unit == "NV" & series == "unemployment" & component == "trend")
  ahead <- future$estimate[future$component == "trend"]
  expect_equal(plot$data$estimate, c(past$estimate[c(53, 54, 54)], ahead))
  expect_draws(autoplot(future, history = 0))
  expect_input_error(autoplot(future, fan = list(forecast(hp, h = 1))), "fan")
  expect_input_error(autoplot(future, "gap"), "type")
  expect_input_error(autoplot(future[0, ]), "no rows")
  expect_input_error(autoplot(future[1:4]), "estimate")
  expect_input_error(autoplot(forecast(clusters), "cycle"), "cannot use")
})

test_that("revisions show the first and the latest estimates", {
  history <- revisions(hp, "2016Q1")
  shown <- autoplot(history, units = "TX", history = 0)$data
  texas <- history[history$unit == "TX" & history$time >= "2016-01-01", ]
  first <- texas$estimate[texas$time == texas$vintage]
  expect_equal(shown$estimate[shown$line == "First estimate"], first)
  expect_equal(shown$estimate[shown$line != "First estimate"], tail(texas$estimate, 10))
})

test_that("bad types and options are classed errors", {
  expect_input_error(autoplot(hp, "gap"), "\"trend\" or \"cycle\"")
  expect_input_error(autoplot(independent, "membership"), "type")
  expect_input_error(autoplot(gap, "okun", recessions = us_recessions), "cannot use `recessions`")
  expect_input_error(autoplot(gap, "gap", "TX"), "unnamed")
  expect_input_error(autoplot(gap, "units", units = "{ZZ}"), "{ZZ}", fixed = TRUE)
  expect_input_error(autoplot(gap, "units", units = list("TX")), "vector of labels")
  expect_input_error(autoplot(national, "units"), "has none")
  expect_input_error(autoplot(national, "potential", units = "TX"), "no units")
  expect_input_error(autoplot(gap, reference = "1990"), "within the sample")
  expect_input_error(autoplot(gap, mode = 99), "mode")
  expect_input_error(autoplot(gap, conf.level = 90), "conf.level")
  expect_input_error(autoplot(gap, "trace", terms = "beta"), "beta")
  expect_input_error(autoplot(gap, "shares", terms = "okun"), "okun")
  expect_input_error(autoplot(clusters, "membership", clusters = 2), "cluster 2")
  expect_input_error(autoplot(clusters, filtered = NA), "filtered")
  expect_input_error(autoplot(hp, series = "jobs"), "jobs")
})

test_that("units that are not text are drawn silently, under plain labels", {
  three <- subset(sectors, sector %in% unique(sector)[1:3])
  for (labels in list(factor(c("b", "a", "c")), 1e5 * 1:3, as.Date("2001-01-01") + 0:2)) {
    relabel <- function(unit) labels[match(unit, unique(unit))]
    regions <- transform(states, state = relabel(state))
    cases <- list(
      list(hp_filter(model, regions), c("cycle", "heatmap", "map", "okun", "smoothness")),
      list(short(output_gap, model, regions), c("units", "okun", "shares", "prior")),
      list(
        short(recession_clusters, growth ~ date | relabel(sector), three, clusters = 1),
        c("heatmap", "membership")
      )
    )
    for (case in cases) {
      for (type in case[[2]]) expect_draws(expect_silent(autoplot(case[[1]], type)))
    }
    axis <- autoplot(cases[[3]][[1]], "membership")$scales$get_scales("y")
    expect_setequal(axis$labels, trimws(format(labels, scientific = FALSE)))
  }
})
