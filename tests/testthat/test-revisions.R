sectors <- as.data.frame(subset(us_sectors, date >= "1988-01-01" & date < "2010-01-01"))
quick_clusters <- function(data) {
  suppressWarnings(recession_clusters(
    growth ~ date | sector, data,
    clusters = 1, chains = 2, draws = 100, warmup = 100, thin = 1, seed = 1
  ))
}

test_that("each vintage is the fit to its own sample", {
  data <- us_years(1990, 2005)
  history <- revisions(hp_filter(national_formula, data, smoothness = 0.8), "2003Q2", every = 4)
  expect_named(history, c("vintage", "time", "unit", "estimate"))
  expect_identical(unique(history$vintage), data$date[c(54, 58, 62, 64)])
  direct <- hp_filter(national_formula, data[1:58, ], smoothness = 0.8)
  expect_equal(history$estimate[history$vintage == data$date[[58]]], residuals(direct)[, 1])
})

test_that("later observations do not move earlier vintages", {
  states <- few_states()
  states$growth <- growth_rate(gdp ~ date | state, states)
  cases <- list(
    list(function(data) hp_filter(gap_formula, data, smoothness = 0.7, joint = TRUE), states),
    list(function(data) quick_gap(data = data, weights = nominal_gdp), states),
    list(function(data) {
      unchecked(recession_regimes(growth ~ date | state, data, draws = 20, thin = 1, seed = 1))
    }, states),
    list(quick_clusters, sectors)
  )
  for (case in cases) {
    changed <- case[[2]]
    later <- changed$date >= "2009-07-01"
    for (name in intersect(names(changed), c("gdp", "nominal_gdp", "unemployment", "growth"))) {
      times <- if (name %in% c("gdp", "unemployment")) 0.1 else 50
      changed[later, name] <- changed[later, name] * (1 + times * sin(seq_len(sum(later)))^2)
    }
    both <- lapply(list(case[[2]], changed), function(data) {
      unconverged(revisions(despite_breaks(case[[1]](data)), "2009Q1", "2009Q3"))
    })
    early <- both[[1]]$vintage < "2009-07-01"
    expect_identical(both[[1]]$estimate[early], both[[2]]$estimate[early])
    expect_false(identical(both[[1]]$estimate[!early], both[[2]]$estimate[!early]))
  }
})

test_that("published vintages are fitted as they stood", {
  data <- us_years(2000, 2009)
  release <- function(n, label, shift) transform(data[1:n, ], gdp = gdp + shift, vintage = label)
  table <- rbind(
    release(40, "Mar 2010", 0), release(38, "Aug 2009", -900), release(38, "Sep 2009", 50)
  )
  fit <- hp_filter(100 * log(gdp) ~ date, data)
  history <- revisions(fit, vintages = table)
  expect_identical(unique(history$release), c("Aug 2009", "Sep 2009", "Mar 2010"))
  first <- residuals(hp_filter(100 * log(gdp - 900) ~ date, data[1:38, ]))
  expect_equal(history$estimate[history$release == "Aug 2009"], first)
  expect_equal(summary(history)$revisions$mean, residuals(fit)[[38]] - first[[38]])
  expect_identical(revisions(fit, vintages = list(data[1:38, ], data))$release, rep(1:2, c(38, 40)))
  expect_identical(nrow(revisions(fit, "2009Q4", vintages = table)), 40L)
  expect_input_error(revisions(fit, vintages = data), "vintage")
  expect_input_error(revisions(fit, vintages = list(early = data[1])), "early")
})

test_that("the summary compares first and final estimates", {
  data <- us_years(1980, 2005)
  fit <- hp_filter(100 * log(gdp) ~ date, data)
  sizes <- summary(revisions(fit, 1995))$revisions
  first <- residuals(update(fit, sides = 1))[61:103]
  final <- residuals(fit)[61:103]
  expect_identical(sizes$periods, 43L)
  expect_equal(sizes$mean_absolute, mean(abs(final - first)))
  expect_equal(sizes$noise_to_signal, sqrt(mean((final - first)^2)) / sd(final))
  expect_equal(sizes$sign_agreement, mean(sign(first) == sign(final)))
  expect_equal(sizes$correlation, cor(first, final))
  expect_identical(summary(revisions(fit, "2005Q4"))$revisions$periods, 0L)
})

test_that("the summary dates each recession's call", {
  history <- unconverged(revisions(quick_clusters(sectors), "2007Q1"))
  history$estimate <- as.double(history$vintage >= "2008-07-01" & history$time == "2008-01-01")
  calls <- summary(history)$calls
  expect_identical(calls$peak, as.Date("2007-12-01"))
  expect_identical(calls$called, as.Date("2008-07-01"))
  expect_identical(calls$lag, 3L)
  own <- data.frame(peak = c("2009Q1", "2008Q1"), trough = c("2009Q2", NA))
  expect_identical(summary(history, own)$calls$lag, c(NA, 2L))
  expect_output(print(summary(history)), "called")
})

test_that("bad requests and unconverged vintages are named", {
  fit <- hp_filter(unemployment ~ date, us_years(1948, 2019))
  expect_input_error(revisions(fit), "from")
  expect_input_error(revisions(fit, 2050), "2019 Q4")
  expect_input_error(revisions(fit, "1948Q1", "1948Q2"), "1948 Q1")
  expect_input_error(revisions(fit, 2019, reference = 2000), "output_gap")
  expect_warning(revisions(quick_gap(), "2010Q4"), "2010 Q4",
                 class = "regcycle_warning_convergence")
  expect_input_error(revisions(quick_gap(), "2009Q1", reference = 2010), "reference")
})

test_that("a ragged edge leaves each period its first estimate", {
  data <- us_years(1990, 2009)
  fit <- hp_filter(national_formula, data)
  ragged <- lapply(60:80, function(n) transform(data[1:n, ], gdp = replace(gdp, n, NA)))
  history <- revisions(fit, vintages = ragged)
  first <- vapply(60:78, function(n) residuals(hp_filter(national_formula, data[1:n, ]))[n, 1], 0)
  final <- history$estimate[history$release == 21][60:78]
  sizes <- summary(history)$revisions
  expect_identical(sizes$periods, 19L)
  expect_equal(sizes$mean, mean(final - first))
  shown <- autoplot(history)$data
  expect_equal(shown$estimate[shown$line == "First estimate"][1:19], first)

  completed <- c(rbind(ragged, lapply(60:80, function(n) data[1:n, ])))
  expect_equal(summary(revisions(fit, vintages = completed)), summary(revisions(fit, "2004Q4")))
})

test_that("a unit that starts flat does not stop the vintages", {
  late <- few_states()
  late <- late[late$state != "NV" | late$date >= "2009-01-01", ]
  late$unemployment[late$state == "NV"][1:5] <- 5
  late$growth <- growth_rate(gdp ~ date | state, late)
  late$growth[late$state == "NV"][1:5] <- 2
  fits <- list(
    quick_gap(data = late),
    unchecked(recession_regimes(growth ~ date | state, late, draws = 20, thin = 1, seed = 1))
  )
  for (fit in fits) {
    history <- unconverged(revisions(fit, "2009Q1", "2010Q2"))
    expect_length(unique(history$vintage), 6)
    expect_false(anyNA(history$estimate))
  }
})

test_that("a vintage that cannot be fitted is named, and the others are kept", {
  late <- few_states()
  late <- late[late$state != "NV" | late$date >= "2010-07-01", ]
  fit <- quick_gap(data = late, prior = gap_prior(anchor = "NV"))
  expect_warning(
    history <- unconverged(revisions(fit, "2010Q2")), "2010 Q2.*anchor",
    class = "regcycle_warning_vintages"
  )
  expect_identical(unique(history$vintage), as.Date(c("2010-07-01", "2010-10-01")))
})

test_that("series without dates are summarised without the NBER's", {
  x <- ts(sectors$growth[sectors$sector == "Construction"], frequency = 4)
  history <- unchecked(revisions(recession_regimes(x, draws = 20, thin = 1, seed = 1), 22))
  expect_named(summary(history), "revisions")
  expect_named(summary(history, data.frame(peak = 22, trough = 22.5)), c("revisions", "calls"))
  expect_input_error(summary(history, us_recessions), "own scale")
})
