# What holds for every fitting function, whatever form its data take.

wide_series <- function(data, column) {
  values <- do.call(cbind, split(data[[column]], data$state))
  ts(values, start = c(2005, 2), frequency = 4)
}

states <- sim_states[sim_states$state %in% c("CA", "NV", "TX", "WA"), ]
states$growth <- growth_rate(gdp ~ date | state, states)
states$output <- 100 * log(states$gdp)
states <- as.data.frame(states[!is.na(states$growth) & states$date < as.Date("2014-01-01"), ])
# A period for which no unit has a row.
states[states$date == as.Date("2007-01-01"), c("growth", "output", "unemployment")] <- NA
texas <- states[states$state == "TX", ]
national <- ts(as.matrix(texas[c("output", "unemployment")], rownames.force = FALSE),
               start = c(2005, 2), frequency = 4)
panel <- sapply(colnames(national), wide_series, data = states, simplify = FALSE)
quick <- list(chains = 1, draws = 10, warmup = 10, thin = 1, seed = 1, progress = FALSE)

# A fitting function, its formula and table, the same data as time series, and other arguments.
model <- function(fit, formula, data, series, ...) {
  list(fit = fit, formula = formula, data = data, series = series, arguments = c(list(), ...))
}
models <- list(
  model("hp_filter", output ~ date, texas, national[, "output"]),
  model("hp_filter", cbind(output, unemployment) ~ date, texas, national, smoothness = 0.8),
  model("hp_filter", cbind(output, unemployment) ~ date | state, states, panel),
  model("hamilton_filter", output ~ date, texas, national[, "output"]),
  model("hamilton_filter", cbind(output, unemployment) ~ date | state, states, panel),
  model("bandpass_filter", cbind(output, unemployment) ~ date | state, states, panel,
        method = "baxter-king"),
  model("boosted_hp_filter", cbind(output, unemployment) ~ date | state, states, panel),
  model("output_gap", cbind(output, unemployment) ~ date, texas, national, quick),
  model("output_gap", cbind(output, unemployment) ~ date | state, states, panel, quick),
  model("potential_output", output ~ date, texas, national[, "output"], quick),
  model("potential_output", cbind(output, unemployment) ~ date | state, states, panel, quick),
  model("recession_regimes", growth ~ date | state, states, wide_series(states, "growth"), quick),
  model("recession_clusters", growth ~ date | state, states, wide_series(states, "growth"), quick,
        clusters = 1)
)

fit_quietly <- function(model, ...) {
  arguments <- model$arguments
  arguments[names(list(...))] <- list(...)
  fit <- function() do.call(model$fit, arguments, quote = TRUE)
  kinds <- c(
    "convergence", "era", "extremes", "noise", "unidentified", "empty_cluster", "aggregate",
    "trend_growth"
  )
  suppressMessages(suppressWarnings(fit(), classes = paste0("regcycle_warning_", kinds)))
}

test_that("every model gives one result for every form of the same data", {
  for (package in c("data.table", "xts", "zoo")) skip_if_not_installed(package)
  withr::local_seed(6)
  for (model in models) {
    reference <- fit_quietly(model, x = model$formula, data = model$data)
    expect_equal(tsp(as.ts(reference)), c(2005.25, 2013.75, 4))
    expect_same <- function(fit) {
      expect_identical(as.ts(fit), as.ts(reference), info = model$fit)
      expect_identical(tidy(fit)$estimate, tidy(reference)$estimate, info = model$fit)
    }

    rows <- model$data[sample(which(!is.na(model$data$output))), ]
    tables <- list(
      rows, tibble::as_tibble(rows), data.table::as.data.table(rows),
      transform(rows, date = paste(quarters(date), format(date, "%Y"))),
      transform(rows, date = zoo::as.yearqtr(date), state = factor(state, unique(state)))
    )
    for (table in tables) expect_same(fit_quietly(model, x = model$formula, data = table))

    by_units <- "|" %in% all.names(model$formula)
    for (convert in list(identity, zoo::as.zoo, function(x) stats::na.omit(xts::as.xts(x)))) {
      reshape <- function(x) convert(if (by_units) x[, sample(ncol(x))] else x)
      x <- if (is.list(model$series)) lapply(model$series, reshape) else reshape(model$series)
      expect_same(fit_quietly(model, x = x))
    }
  }
})

test_that("every model names bad data", {
  for (model in models) {
    response <- all.vars(model$formula)[[1]]
    fit_with <- function(value) {
      model$data[[response]] <- value
      fit_quietly(model, x = model$formula, data = model$data)
    }
    value <- model$data[[response]]
    expect_input_error(fit_with(replace(value, 3, -Inf)), "2005 Q4")
    expect_input_error(fit_with(replace(value, 3, "n/a")), "n/a")
    expect_input_error(fit_with(NA_real_))
    seasons <- 20 * (quarters(model$data$date) == "Q4")
    warned <- capture_warnings(fit_with(value + seasons))
    expect_match(warned, "seasonal", all = FALSE, info = model$fit)
  }
})

test_that("random bad arguments raise only classed errors", {
  withr::local_seed(7)
  values <- odd_values()
  for (model in models) {
    names <- names(formals(model$fit))
    for (i in seq_len(trials(16))) {
      given <- list(x = model$formula, data = model$data)
      chosen <- unique(c(names[[i %% length(names) + 1]], sample(names, i %% 2)))
      given[chosen] <- sample(values, length(chosen))
      failure <- unclassed_failure(do.call(fit_quietly, c(list(model), given), quote = TRUE))
      expect_null(failure, info = paste(model$fit, deparse1(given[chosen]), failure))
    }
  }
})

test_that("random tiny or extreme data raise only classed errors", {
  withr::local_seed(8)
  for (model in models) {
    for (i in seq_len(trials(5))) {
      data <- model$data[model$data$date <= sample(model$data$date, 1), ]
      data <- data[sample(nrow(data), sample(nrow(data), 1)), ]
      scale <- sample(c(1, 0, -1, 1e-200, 1e-9, 1e9, 1e200), 1)
      for (name in c("output", "growth")) data[[name]] <- data[[name]] * scale
      failure <- unclassed_failure(fit_quietly(model, x = model$formula, data = data))
      expect_null(failure, info = paste(model$fit, nrow(data), scale, failure))
    }
  }
})

test_that("fitted values and residuals come in the order of the input's rows and columns", {
  skip_if_not_installed("xts")
  for (model in models) {
    backwards <- function(x) if (is.matrix(x) && ncol(x) > 2) x[, rev(colnames(x))] else x
    for (convert in list(identity, function(x) stats::na.omit(xts::as.xts(x)))) {
      parts <- if (is.list(model$series)) model$series else list(model$series)
      parts <- lapply(parts, function(x) convert(backwards(x)))
      fit <- fit_quietly(model, x = if (is.list(model$series)) parts else parts[[1]])
      given <- unlist(lapply(parts, as.double), use.names = FALSE)
      seen <- !is.na(given)
      if (inherits(fit, "regcycle_filter")) {
        seen <- seen & !is.na(c(fitted(fit)))
        expect_identical(sum(seen), sum(glance(fit)$nobs - glance(fit)$lost))
      }
      expect_equal(c(fitted(fit) + residuals(fit))[seen], given[seen], info = model$fit)
      expect_identical(nrow(augment(fit)), NROW(fitted(fit)))
    }
  }
})
