us <- us_years(1990, 2019)
fit <- hp_filter(national_formula, us, smoothness = 0.8)
days <- seq(as.Date("2018-01-30"), by = "3 months", length.out = 6)
# Each release revises the last two years of output.
whole <- do.call(rbind, lapply(seq_along(days), function(i) {
  known <- subset(us, date < days[[i]] - 60, c(date, gdp, unemployment))
  cbind(times(known, "gdp", 1 + i / 7000, rev(seq_along(date)) <= 8), vintage = days[[i]])
}))
changed <- whole[!duplicated(whole[c("date", "gdp")]), ]
expected <- expect_silent(revisions(fit, vintages = whole))

test_that("an archive of changed values gives what the whole releases give", {
  withr::local_seed(1)
  renamed <- stats::setNames(changed, sub("vintage", "realtime_start", names(changed)))
  by_cell <- within(changed, unemployment[duplicated(date)] <- NA)
  for (archive in list(changed, renamed[sample(nrow(renamed)), ], by_cell)) {
    expect_message(history <- revisions(fit, vintages = archive), "only new and changed")
    expect_identical(history, expected)
  }
  following <- function(day) c(day[-1] - 1, as.Date("9999-12-31"))
  renamed$realtime_end <- stats::ave(renamed$realtime_start, renamed$date, FUN = following)
  expect_identical(expect_silent(revisions(fit, vintages = renamed)), expected)
  renamed$realtime_end[renamed$realtime_end > "9000-01-01"] <- NA
  expect_identical(revisions(fit, vintages = renamed), expected)
  # A value that was withdrawn is not carried on.
  renamed$realtime_end[[1]] <- days[[2]]
  starts <- with(revisions(fit, vintages = renamed), tapply(format(time), release, min))
  expect_identical(unname(c(starts)), rep(c("1990-01-01", "1990-04-01"), c(2, 4)))
})

test_that("a panel's archive is carried on unit by unit", {
  both <- function(data) rbind(cbind(data, state = "a"), cbind(times(data, "gdp", 2), state = "b"))
  panel <- hp_filter(gap_formula, both(us))
  expect_identical(
    suppressMessages(revisions(panel, vintages = both(changed))),
    revisions(panel, vintages = both(whole))
  )
})

test_that("releases that start late are not spliced, and draw a warning", {
  late <- subset(whole, vintage != days[[4]] | date >= "2012-01-01")
  for (vintages in list(late, split(late, late$vintage))) {
    expect_warning(
      history <- revisions(fit, vintages = vintages), "2018-10-30.*2012 Q1",
      class = "regcycle_warning_vintages"
    )
    times <- history$time[format(history$release) == "2018-10-30"]
    expect_identical(min(times), as.Date("2012-01-01"))
  }
})

test_that("a list of vintages out of order is sorted, with a message", {
  cut <- lapply(stats::setNames(nm = 110:115), function(n) us[1:n, ])
  expected <- expect_silent(revisions(fit, vintages = cut))
  for (order in list(6:1, c(2, 6, 1, 3, 5, 4))) {
    expect_message(history <- revisions(fit, vintages = cut[order]), "sorted")
    expect_identical(history, expected)
  }
  tied <- list(c = cut[[2]], b = cut[[1]], a = cut[[1]])
  expect_identical(unique(suppressMessages(revisions(fit, vintages = tied))$release), letters[1:3])
})
