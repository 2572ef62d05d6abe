# A model that gives back its data, so that every score can be worked out by hand.
echo_fit <- function(x, measure = "cycle", data = NULL) {
  model <- new_model("echo", "regcycle_echo", NULL, list(), NULL, measure)
  panel <- as_panel(x, data, columns = "units", calendar = FALSE)
  new_fit(model, NULL, panel, list(measure = measure))
}

registerS3method("fit_model", "regcycle_echo", envir = asNamespace("regcycle"), function(fit) {
  tracked <- function(fit, options, call) {
    tibble::tibble(
      time = rep(panel_time(fit$panel), ncol(fit$panel$values)),
      unit = rep(unit_labels(fit$panel), each = nrow(fit$panel$values)),
      estimate = c(fit$panel$values)
    )
  }
  new_model("echo", "regcycle_echo", NULL, list(), tracked, fit$settings$measure)
})

by_quarter <- function(x, start = 2000) stats::ts(x, start = start, frequency = 4)
echo_gap <- function(x, ...) echo_fit(by_quarter(x, ...))
echo_probability <- function(x) echo_fit(by_quarter(x), "probability")
printed_text <- function(x) gsub("\\s+", " ", paste(utils::capture.output(x), collapse = " "))
us_filter <- function(last = 2009) hp_filter(100 * log(gdp) ~ date, us_years(1995, last))

test_that("fits are stacked in the order given, under their names", {
  zeta <- us_filter()
  alpha <- update(zeta, lambda = 100)
  both <- compare_fits(zeta, "{a}" = alpha)
  expect_named(both, c("model", "time", "unit", "estimate"))
  expect_identical(both$model, rep(c("zeta", "{a}"), each = 60))
  expect_identical(both$time, rep(us_years(1995, 2009)$date, 2))
  expect_equal(both$estimate, unname(c(residuals(zeta), residuals(alpha))))
  expect_identical(compare_fits(list(zeta = zeta, "{a}" = alpha)), both)
  expect_input_error(compare_fits(), "no fits")
  expect_input_error(compare_fits(zeta, us_filter()), "Fit 2 has no name")
  expect_input_error(compare_fits(list(zeta, alpha)), "Fit 1 has no name")
  expect_input_error(compare_fits(zeta, zeta = alpha), "Two fits")
  expect_input_error(compare_fits(zeta, "{b}" = us_macro), "\"{b}\" must be a fit", fixed = TRUE)
})

test_that("gaps get the scores worked out by hand, on shared periods or their own", {
  both <- compare_fits(
    a = echo_gap(c(1, -1, 2, -2, 5)), b = echo_gap(c(2, 1, 0, -3, NA)),
    benchmark = by_quarter(c(9, 2, 1, -1, -2, 2), start = 1999.75)
  )
  expect_message(scores <- summary(both), "1 of \"a\"", class = "regcycle_message_periods")
  expect_named(scores, c("model", "nobs", "correlation", "rmse", "sign_agreement"))
  expect_identical(scores$nobs, c(4L, 4L))
  expect_equal(scores$correlation, c(3 / 10, 11 / sqrt(140)))
  expect_equal(scores$rmse, sqrt(c(14, 2) / 4))
  expect_equal(scores$sign_agreement, c(0.5, 1))
  expect_match(printed_text(scores), "2000 Q1 to 2000 Q4")
  expect_silent(own <- summary(both, periods = "own"))
  expect_equal(own$rmse, sqrt(c(23 / 5, 2 / 4)))

  path <- withr::local_tempfile()
  saveRDS(both, path)
  expect_equal(summary(subset(readRDS(path), time < "2000-07-01"))$rmse, sqrt(c(5 / 2, 0)))
  expect_equal(summary(both[both$model == "a", ])$rmse, sqrt(23 / 5))
  expect_input_error(summary(both[1:3]), "all its columns")
  expect_input_error(summary(both[c(1, 1), ]), "two rows of \"a\" in 2000 Q1")
  expect_input_error(summary(both, periods = "all"), "periods")
})

test_that("the first model stands in where there is nothing to score by", {
  fits <- list(a = echo_gap(c(1, -1, 2)), b = echo_gap(c(1, 2, 2)))
  scores <- summary(compare_fits(fits))
  expect_equal(scores$rmse, c(0, sqrt(3)))
  expect_match(printed_text(scores), "no benchmark, so each model is scored against \"a\"")
  shaded <- summary(compare_fits(fits, benchmark = us_recessions))
  expect_equal(shaded$rmse, scores$rmse)
  expect_match(printed_text(shaded), "cannot score a gap")
  expect_input_error(summary(compare_fits(fits[1])), "only model")
  calls <- compare_fits(a = echo_probability(c(0.9, 0.2)), b = echo_probability(c(0.4, 0.6)))
  expect_equal(summary(calls)$brier, c(0.025, 0.36))
})

test_that("a recession runs from after its peak to its trough, and ties count half", {
  fit <- echo_probability(c(0.1, 0.5, 0.5, 0.9, 0.1, 0.1))
  score <- function(benchmark) summary(compare_fits(fit, benchmark = benchmark))
  dated <- function(peak, trough) score(data.frame(peak = peak, trough = trough))
  scores <- dated(as.Date(c("2000-06-01", "2001-02-01")), as.Date(c("2000-11-01", NA)))
  expect_named(scores, c("model", "nobs", "brier", "auroc"))
  expect_equal(scores$brier, (0.01 + 0.25 + 0.25 + 0.01 + 0.01 + 0.81) / 6)
  expect_equal(scores$auroc, (2.5 + 3 + 1) / 9)
  expect_equal(score(by_quarter(c(0, 0, 1, 1, 0, 1)))$auroc, scores$auroc)
  expect_equal(dated("2000Q4", NA)$auroc, 1 / 8)
  expect_identical(dated("1990Q1", "1991Q1")$auroc, NA_real_)
  expect_match(printed_text(dated("2000-01", "2000-03")), "no period of recession: 2000 Q1")
  expect_input_error(dated("2000Q3", "2000Q1"), "2000 Q3 comes after")
  expect_input_error(dated(c("2000Q1", "2001Q1"), c(NA, "2001Q2")), "2000 Q1 has no trough")
  expect_input_error(dated(c("2000Q1", "2000Q3"), c("2000Q4", "2001Q2")), "next peak")
  expect_input_error(dated(2000, 2001), "annual")
  expect_input_error(score(by_quarter(c(0, 0.3, 1))), "0.3 for 2000 Q2")
})

test_that("a benchmark is read in any plain form, and never guessed", {
  fit <- echo_gap(1:4)
  rmse <- function(benchmark) summary(compare_fits(fit, benchmark = benchmark))$rmse
  gap <- c(2, 2, 3, 4)
  ends <- as.Date(c("2000-03-31", "2000-06-30", "2000-09-30", "2000-12-31"))
  for (when in list(ends, format(ends), paste0("2000Q", 1:4))) {
    expect_equal(rmse(data.frame(gap, when)[4:1, ]), 0.5)
  }
  expect_equal(rmse(data.frame(time = ends, unit = NA, series = "x", value = gap)), 0.5)
  expect_input_error(rmse(data.frame(date = ends, gap, rate = 5)), "gap or rate")
  expect_input_error(rmse(data.frame(a = 1:4, gap)), "its times")
  expect_input_error(rmse(data.frame(date = ends[c(1:3, 3)], gap)), "two for 2000 Q3")
  expect_input_error(rmse(data.frame(date = ends, gap = c(1, Inf, 2, 3))), "2000 Q2")
  expect_input_error(rmse(gap), "benchmark")
  expect_input_error(rmse(by_quarter(gap, 1980)), "1980 Q1 to 1980 Q4")
  expect_input_error(rmse(by_quarter(c(0, 1, 1, 0))), "only 0 and 1")
  expect_input_error(rmse(stats::ts(1:12, 2000, frequency = 12)), "monthly")
})

test_that("an annual benchmark scores the means of complete years", {
  fit <- echo_gap(c(7, 1:4, 3:6, 1, NA, 1, 1), start = 1999.75)
  annual <- data.frame(year = 1999:2002, country = "AUT", gap = c(0, 1.5, 2.5, 9))
  both <- compare_fits(fit, benchmark = annual)
  expect_identical(summary(both)$nobs, 2L)
  expect_equal(summary(both)$rmse, sqrt(5 / 2))
  expect_match(printed_text(summary(both)), "AUT.*complete years")
  expect_match(caption_of(autoplot(both)), "annual")
  expect_input_error(summary(both[1:3, ]), "none")
  two <- rbind(annual, transform(annual, country = "BEL"))
  expect_input_error(compare_fits(fit, benchmark = two), "one unit")
})

test_that("revisions give first estimates, and late ones are called late", {
  fit <- us_filter()
  history <- revisions(fit, from = "2007Q4")
  expect_silent(both <- compare_fits(now = fit, then = history))
  then <- both[both$model == "then", ]
  expect_identical(then$time, unique(history$vintage))
  expect_equal(then$estimate[[5]], residuals(us_filter(2008))[[56]])
  expect_match(caption_of(autoplot(both)), "hindsight[^.]*: now. In real time[^.]*: then")

  late <- history
  late$estimate[late$time > late$vintage - 130] <- NA
  expect_warning(both <- compare_fits("{x}" = late, fit), class = "regcycle_warning_late")
  expect_equal(both$estimate[[3]], residuals(us_filter(2008))[[54]])
  plot <- autoplot(both)
  scores <- summary(both, periods = "own")
  for (text in c(printed_text(both), printed_text(scores), caption_of(plot))) {
    expect_match(text, "Not in real time, but first estimated 2 periods late[^.]*: [{]x[}]")
  }
  expect_no_match(plot$labels$title, "real time")
  expect_input_error(compare_fits(a = late[late$vintage < "2008-02-01", ]), "earlier")
  expect_input_error(compare_fits(a = history[-1]), "all its columns")
})

test_that("what does not match is refused, and a different scale draws a warning", {
  a <- echo_gap(1:8)
  expect_input_error(compare_fits(a, b = echo_probability(1:8 / 10)), "probability")
  expect_input_error(compare_fits(a, b = echo_fit(stats::ts(1:8, 2000))), "quarterly.*annual")
  expect_input_error(compare_fits(a, b = echo_fit(1:8)), "undated")
  expect_input_error(compare_fits(a, b = echo_gap(1:8, 1990)), "rest cover 1990 Q1 to 1991 Q4")
  expect_warning(compare_fits(a, b = echo_gap(1:8 / 100)), class = "regcycle_warning_scale")
  expect_warning(compare_fits(a, benchmark = by_quarter(1:8 / 100)), "the benchmark")
  expect_silent(compare_fits(a, b = echo_gap(1:8 / 5)))
  undated <- compare_fits(a = echo_fit(1:4), b = echo_fit(stats::ts(c(2, 5, 4), start = 2)))
  expect_equal(suppressMessages(summary(undated))$rmse, c(0, sqrt(4 / 3)))
  expect_draws(autoplot(undated))
})

test_that("a filter's units are never paired with a model's aggregate", {
  model <- quick_gap()
  filter <- hp_filter(gap_formula, few_states())
  expect_input_error(compare_fits(filter, model), "by = \"unit\"")
  expect_input_error(compare_fits(filter, us = us_filter(), by = "unit"), "in \"us\"")
  both <- compare_fits(filter, model, by = "unit")
  cycles <- components(model, by = "unit")
  cycles <- pick(cycles, cycles$series[[1]], "cycle")
  expect_equal(both$estimate[both$model == "model"], cycles$estimate)
  expect_equal(mean(compare_fits(model, reference = "sample")$estimate), 0)
  expect_input_error(compare_fits(filter, reference = "sample"), "output_gap")
  expect_input_error(compare_fits(filter, benchmark = by_quarter(1:40)), "no units")
})

test_that("a benchmark's units are matched by label", {
  values <- cbind(A = c(0.1, 0.8, 0.2), B = c(0.3, 0.4, 0.9), C = 0.5)
  truth <- data.frame(time = paste0("2000Q", 1:3), place = rep(c("B", "A"), each = 3))
  truth$gap <- c(values[, "B"], values[, "A"] + 2)
  scores <- summary(compare_fits(a = echo_gap(values), benchmark = truth))
  expect_equal(scores$rmse, sqrt(2))
  expect_match(printed_text(scores), "Nothing is scored for \"C\"")
  dates <- data.frame(place = c("B", "A"), peak = c("2000Q2", "2000Q1"), trough = c(NA, "2000Q2"))
  both <- compare_fits(a = echo_probability(values), benchmark = dates)
  expect_equal(summary(both)$brier, (0.01 + 0.04 + 0.04 + 0.09 + 0.16 + 0.01) / 6)
  shading <- built_layers(autoplot(both, units = c("C", "B")), "GeomRect")[[1]]
  expect_identical(as.integer(shading$PANEL), 2L)
  expect_equal(shading$xmin, as.numeric(as.Date("2000-04-01")))
  expect_length(built_layers(autoplot(both), "GeomHline"), 0)
})

test_that("every line of the chart can be told from the others", {
  fits <- lapply(stats::setNames(1:7, paste("HP", 7:1)), function(k) echo_gap(k + 1:8))
  many <- compare_fits(fits, benchmark = by_quarter(1:40, 1999))
  plot <- autoplot(many)
  expect_draws(plot)
  lines <- built_layers(plot, "GeomLine")
  expect_equal(lines[[1]]$y, 5:12)
  expect_equal(lines[[2]]$y, many$estimate)
  expect_identical(nrow(unique(do.call(rbind, lines)[c("colour", "linetype")])), 8L)
  expect_identical(plot$scales$get_scales("colour")$labels, c(names(fits), "Benchmark"))
  expect_length(built_layers(plot, "GeomHline"), 1)
  expect_length(built_layers(autoplot(many, recessions = us_recessions), "GeomRect"), 1)
  expect_input_error(autoplot(many, units = "TX"), "units")
  expect_input_error(autoplot(many, colour = 1), "colour")
  withr::local_pdf(NULL)
  expect_s3_class(expect_invisible(plot(many)), "ggplot")
})

test_that("a one-sided filter counts as real time, and a sparse history is flagged", {
  y <- ts(100 * log(us_macro$gdp[1:120]), start = 1948, frequency = 4)
  both <- compare_fits(
    past = hp_filter(y, sides = 1), chosen = hp_filter(y, smoothness = 0.9, sides = 1)
  )
  expect_match(caption_of(autoplot(both)), "In real time[^.]*: past. In hindsight[^.]*: chosen")
  expect_no_match(caption_of(autoplot(both)), "Lines cross")
  sparse <- compare_fits(yearly = revisions(hp_filter(y), "1970Q4", every = 4))
  expect_match(caption_of(autoplot(sparse)), "Lines cross")
})
