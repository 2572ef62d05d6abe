# Dates a plain vector, by default with no rule but the narrowest window.
dated <- function(y, window = 1, min_phase = 1, min_cycle = 1, ...) {
  suppressWarnings(
    turning_points(y, window = window, min_phase = min_phase, min_cycle = min_cycle, ...),
    classes = c("regcycle_warning_short_recession", "regcycle_warning_seasonal")
  )
}

# The first peak, its trough, the second peak, and so on.
turns <- function(...) {
  table <- dated(...)
  as.double(rbind(table$peak, table$trough))
}

test_that("a recession has its duration and amplitude, as has the expansion before it", {
  expect_equal(
    dated(c(1, 5, 4, 2, 3, 6, 9, 8, 10)),
    tibble::tibble(
      unit = NA_character_, peak = c(2, 7), trough = c(4, 8), duration = 2:1, amplitude = c(-3, -1),
      expansion_duration = c(NA, 3L), expansion_amplitude = c(NA, 7)
    )
  )
})

test_that("a turning point is the extreme of its window, and the last of ties", {
  y <- c(1, 2, 5, 4, 6, 3, 2, 7, 8)
  expect_equal(turns(y), c(3, 4, 5, 7))
  expect_equal(turns(c(y[1:7], 4, 7, 8), window = 2), c(5, 7))
  expect_equal(turns(c(1, 3, 3, 3, 2, 0, 0, 4)), c(4, 7))
  expect_equal(turns(c(1, 5, 4, 3, 2, 6, 7), window = 2), numeric())
})

test_that("of two peaks in a row the higher is kept, and of two troughs the lower", {
  # Periods 4 and 7 are both peaks. The dip between them is no trough, since period 3 is lower.
  y <- c(0, 1, 2, 8, 7, 7.2, 7.5, 6, 3, 4, 10)
  expect_equal(turns(y, window = 2), c(4, 9))
  expect_equal(turns(replace(y, 7, 9), window = 2), c(7, 9))
  expect_equal(turns(c(-20, -15, -y, 0, 1, 2), window = 2), c(3, 6, 11, 13))
})

test_that("short phases and short cycles are dropped", {
  y <- c(1, 5, 3, 6, 8, 7, 4, 9)
  expect_equal(turns(y), c(2, 3, 5, 7))
  expect_equal(turns(y, min_phase = 2), c(5, 7))
  expect_equal(turns(y, min_phase = 3), numeric())
  y <- c(1, 8, 6, 4, 5, 7, 5, 2, 6, 9)
  expect_equal(turns(y, min_cycle = 4), c(2, 4, 6, 8))
  expect_equal(turns(y, min_cycle = 5), c(2, 8))
  expect_equal(turns(replace(y, 6, 8.5), min_cycle = 5), c(6, 8))
})

test_that("an end that is more extreme removes a turn, and a recession may be under way", {
  y <- c(4, 1, 2, 3, 5, 4, 0, 2, 6)
  expect_equal(turns(y, window = 2), c(5, 7))
  expect_equal(turns(replace(y, 1, 9), window = 2), numeric())
  y <- c(1, 2, 9, 6, 3, 4, 5, 6, 7)
  expect_equal(turns(y, window = 2), c(3, 5))
  expect_equal(turns(replace(y, 9, 2), window = 2), c(3, NA))
  found <- dated(c(3, 1, 4, 6, 5, 4))
  expect_equal(unname(unlist(found[-1])), c(4, NA, NA, NA, 2, 5))
})

test_that("a fall of the threshold or more is kept, however short", {
  y <- c(1, 2, 5, 1.5, 6, 7, 8)
  expect_equal(turns(y, min_phase = 3, min_cycle = 6, threshold = 3.5), c(3, 4))
  expect_equal(turns(y, min_phase = 3, min_cycle = 6, threshold = 3.6), numeric())
})

test_that("a deep fall that is too short is dropped with a warning, unless a rule keeps it", {
  withr::local_seed(1)
  cases <- list(
    list(frequency = 4, peak = 20, fall = -9, dates = c("2019-10-01", "2020-01-01"),
         text = "2019\\sQ4\\sto\\s2020\\sQ1"),
    list(frequency = 12, peak = 62, fall = c(-2, -12), dates = c("2020-02-01", "2020-04-01"),
         text = "2020")
  )
  for (case in cases) {
    steps <- stats::runif(100, 0.3, 0.9)
    steps[case$peak + seq_along(case$fall)] <- case$fall
    steps[case$peak + length(case$fall) + 1] <- 5
    y <- stats::ts(cumsum(steps), start = 2015, frequency = case$frequency)
    expect_warning(
      found <- turning_points(y), case$text, class = "regcycle_warning_short_recession"
    )
    expect_identical(nrow(found), 0L)
    kept <- expect_silent(turning_points(y, threshold = 5))
    expect_identical(c(kept$peak, kept$trough), as.Date(case$dates))
    expect_equal(kept$amplitude, sum(case$fall))
    expect_identical(expect_silent(turning_points(y, min_phase = length(case$fall))), kept)
  }
})

test_that("a recession that lacks its trough only because it was short brings a warning", {
  y <- stats::ts(c(1:10, 8, 4, 0, -4, seq(-2, 20, 2), 12:19), start = 2000, frequency = 4)
  expect_warning(
    found <- turning_points(y), "no\\strough.*2006\\sQ2\\sto\\s2006\\sQ3",
    class = "regcycle_warning_short_recession"
  )
  expect_identical(found$duration, c(4L, NA))
  expect_identical(expect_silent(turning_points(y, threshold = 5))$duration, c(4L, 1L))
  expect_identical(expect_silent(turning_points(replace(y, 34, 11)))$duration, c(4L, NA))
})

test_that("the dates of random walks obey every rule", {
  withr::local_seed(2)
  for (trial in seq_len(trials(30))) {
    rules <- list(window = sample(5, 1), min_phase = sample(6, 1), min_cycle = sample(16, 1))
    walks <- round(apply(matrix(stats::rnorm(150 * 10, 0.1), 150), 2, cumsum), trial %% 3)
    colnames(walks) <- letters[1:10]
    found <- do.call(dated, c(list(walks), rules))
    expect_gt(nrow(found), 0)
    broken <- lapply(split(found, found$unit), function(table) {
      y <- walks[, table$unit[[1]]]
      at <- c(table$peak[[1]] - table$expansion_duration[[1]], rbind(table$peak, table$trough))
      side <- rep_len(c(-1, 1), length(at))
      extreme <- function(t, side) side * y[[t]] == max(side * y[t + -rules$window:rules$window])
      known <- !is.na(at)
      durations <- c(rbind(table$expansion_duration, table$duration))
      holds <- c(
        alternation = all(known[-c(1, length(at))]),
        phase = all(diff(at) >= rules$min_phase, na.rm = TRUE),
        cycle = all(diff(at, 2) >= rules$min_cycle, na.rm = TRUE),
        ends = all(at[known] > rules$window & at[known] <= 150 - rules$window),
        window = all(mapply(extreme, at[known], side[known])),
        direction = all(diff(y[at]) * side[-1] > 0, na.rm = TRUE),
        durations = identical(as.integer(diff(at)), durations),
        amplitudes = identical(diff(y[at]), c(rbind(table$expansion_amplitude, table$amplitude)))
      )
      names(which(!holds))
    })
    expect_identical(unlist(broken, use.names = FALSE), character(), info = toString(rules))
  }
})

test_that("defaults follow the frequency", {
  withr::local_seed(3)
  y <- cumsum(stats::rnorm(3000))
  for (case in list(c(1, 1, 2), c(4, 2, 5), c(12, 5, 15))) {
    found <- suppressWarnings(turning_points(stats::ts(y, frequency = case[[1]])))
    expect_identical(found[-(1:3)], dated(y, case[[2]], case[[2]], case[[3]])[-(1:3)])
  }
  expect_input_error(turning_points(y, window = 2), "min_phase")
})

test_that("each unit is dated as if alone, and a short one is left out with a warning", {
  withr::local_seed(4)
  data <- filter_panel(5)
  data$y <- data$b - as.double(data$date) / 183
  date <- function(...) {
    suppressWarnings(turning_points(...), classes = "regcycle_warning_short_recession")
  }
  found <- date(y ~ date | unit, data)
  expect_setequal(found$unit, data$unit)
  for (unit in unique(data$unit)) {
    alone <- date(y ~ date, data[data$unit == unit & !is.na(data$y), ])
    expect_identical(found[found$unit == unit, -1], alone[-1])
  }
  longer <- rbind(data, transform(data[1, ], unit = "tiny"))
  expect_warning(same <- date(y ~ date | unit, longer), "tiny", class = "regcycle_warning_left_out")
  expect_identical(same, found)
})

test_that("US troughs lie within two quarters of the NBER's, but for 1982", {
  found <- expect_silent(turning_points(100 * log(gdp) ~ date, us_macro))
  quarter <- function(date) 4 * as.POSIXlt(date)$year + as.POSIXlt(date)$mon %/% 3
  distance <- abs(outer(quarter(found$trough), quarter(us_recessions$trough), `-`))
  expect_identical(found$trough[apply(distance, 1, min) > 2], as.Date("1982-01-01"))
  missed <- us_recessions$trough[apply(distance, 2, min) > 2]
  expect_identical(format(missed[missed > min(us_macro$date)], "%Y"), c("1982", "2001"))
  expect_identical(found$peak[[nrow(found)]], as.Date("2019-10-01"))
  expect_identical(found$duration[[nrow(found)]], 2L)
})

test_that("the dates serve as recessions, even if the last has not ended", {
  fit <- hp_filter(unemployment ~ date, us_years(1985, 2012))
  model <- readRDS(test_path("fixtures", "format-4-clusters.rds"))$fit
  history <- unchecked(revisions(model, from = "2007Q4", every = 8, progress = FALSE))
  for (end in c("2009-01-01", "2012-10-01")) {
    found <- turning_points(100 * log(gdp) ~ date, subset(us_years(1985, 2012), date <= end))
    expect_identical(is.na(found$trough), c(FALSE, end < "2010"))
    plot <- autoplot(fit, "cycle", recessions = found)
    expect_draws(plot)
    expect_identical(nrow(built_layers(plot, "GeomRect")[[1]]), 2L)
    expect_identical(nrow(summary(history, recessions = found)$calls), 1L)
  }
  none <- turning_points(stats::ts(1:20, start = 1990, frequency = 4))
  expect_draws(autoplot(fit, "cycle", recessions = none))
  expect_no_error(summary(history, recessions = none))
})

test_that("awkward data and arguments give a right result or a classed error", {
  y <- c(1, 5, 4, 2, 3, 6, 9, 8, 10)
  for (scale in c(1e300, 1e-300)) {
    expect_equal(dated(y * scale)$amplitude / scale, c(-3, -1))
  }
  for (flat in list(rep(2, 9), 1:9, 9:1)) expect_identical(nrow(dated(flat)), 0L)
  expect_equal(turns(c(1, 3, 2)), c(2, NA))
  for (short in list(1, 1:2, rep(NA_real_, 9))) expect_input_error(dated(short), "Too few")
  most <- .Machine$integer.max
  expect_input_error(dated(y, window = most), "Too few")
  expect_identical(nrow(dated(y, min_phase = most, min_cycle = most)), 0L)
  for (name in c("window", "min_phase", "min_cycle", "threshold")) {
    for (bad in list(0, -1, NA, Inf, "2", c(1, 2))) {
      expect_input_error(do.call(dated, stats::setNames(list(y, bad), c("y", name))), name)
    }
  }
  expect_input_error(turning_points(hp_model, us_macro), "one series")
  withr::local_options(regcycle.max_memory = 500)
  expect_error(dated(y), class = "regcycle_error_limit")
})
