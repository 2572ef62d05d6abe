# Annual levels from 2001, with a column for each argument.
yearly <- function(...) stats::ts(cbind(...), start = 2001)
year <- function(x) as.Date(ifelse(is.na(x), NA, paste0(x, "-01-01")))
dated <- function(peak, trough) data.frame(peak = year(peak), trough = year(trough))

three <- yearly(
  deep = c(9000, 10000, 8000, 8500, 9000, 9500),
  mild = c(4500, 5000, 4800, 5000, 5500, 6000),
  none = c(900, 1000, 1100, 1200, 1300, 1400)
)

test_that("a small table matches the sums on paper", {
  table <- expect_silent(resilience(three))
  down <- 100 * (c(13900, 8000, 4800, 1100) / c(16000, 10000, 5000, 1000) - 1)
  up <- 100 * (c(16900, 9500, 6000, 1400) / c(13900, 8000, 4800, 1100) - 1)
  expect_equal(as.list(table)[names(table)], list(
    unit = c(NA, "deep", "mild", "none"), recession = year(rep(2002, 4)),
    peak = year(c(2002, 2002, 2002, NA)), trough = year(c(2003, 2003, 2003, NA)),
    fall = c(13.125, 20, 4, 0), recovered = year(c(2006, NA, 2004, NA)),
    periods_to_recover = c(4L, NA, 2L, NA),
    resistance = 1 - down / down[[1]], recovery = up / up[[1]] - 1,
    status = c("recovered", "not recovered", "recovered", "no fall"),
    contraction = down, expansion = up,
    national_trough = year(rep(2003, 4)), expansion_end = year(rep(2006, 4))
  ))
  long <- data.frame(date = 2001:2006, id = rep(colnames(three), each = 6), y = c(three))
  expect_equal(resilience(y ~ date | id, long[18:1, ]), table)
  expect_equal(resilience(three, recessions = dated(2002, 2003)), table)
  episode <- data.frame(start = year(2003), end = year(2003))
  expect_equal(resilience(three, recessions = episode), table)
})

test_that("a decline through two recessions is split between them, and `window` bounds the peak", {
  x <- yearly(
    big = c(90, 95, 100, 90, 96, 85, 95, 105) * 1000,
    slide = c(50, 48, 46, 44, 42, 40, 41, 49) * 100
  )
  slide <- function(...) subset(resilience(x, ...), unit == "slide")
  expect_identical(slide()$status, c("still falling", "recovered"))
  expect_identical(slide()$peak, year(c(2001, 2005)))
  expect_identical(slide()$trough, year(c(NA, 2006)))
  expect_identical(slide()$recovered, year(c(NA, 2008)))
  expect_equal(slide()$fall, 100 * (1 - c(42 / 50, 40 / 42)))
  expect_identical(slide(window = 0)$recovered, year(c(2008, 2008)))
})

test_that("recessions that the sample cuts short stay open, or are left out with a message", {
  x <- yearly(a = c(100, 94, 99, 104, 110, 100) * 100, b = c(50, 48, 51, 53, 55, 57) * 100)
  given <- dated(c(1990, 2000, 2005), c(1991, 2002, 2007))
  expect_message(table <- resilience(x, recessions = given), "ended in 2002")
  expect_identical(table$status, c("still falling", "still falling", "no fall"))
  for (name in c("trough", "recovered", "resistance", "recovery", "national_trough")) {
    expect_true(all(is.na(table[[name]])), info = name)
  }
  expect_equal(resilience(x), table)
  expect_equal(resilience(x, recessions = dated(2005, NA)), table)
  expect_equal(resilience(x, recessions = data.frame(start = 2006, end = 2006)), table)
  expect_message(suppressWarnings(resilience(x, recessions = dated(2001, 2002))), "first obs")
})

test_that("2020 is found in quarters and years, from the data or the NBER's months", {
  jobs <- us_sectors[us_sectors$date >= "2012-01-01", ]
  nation <- resilience(employment ~ date | sector, jobs)[1, ]
  expect_identical(c(nation$peak, nation$trough), as.Date(c("2020-01-01", "2020-04-01")))
  total <- tapply(jobs$employment, jobs$date, sum)
  expect_equal(nation$fall, 100 * (1 - total[["2020-04-01"]] / total[["2020-01-01"]]))
  years <- stats::ts(colMeans(matrix(total[1:40], 4)), start = 2012)
  expect_message(official <- resilience(years, recessions = us_recessions), "lies within 2020")
  expect_identical(official$recession, year(2019))
  expect_equal(official, resilience(years))
})

test_that("a collapse at the very end is a recession of its own", {
  level <- 5000 * cumprod(1 + c(rep(0.01, 12), rep(-0.01, 6), rep(0.005, 24), -0.02, -0.15))
  table <- expect_silent(resilience(stats::ts(level, start = 2001, frequency = 12)))
  expect_identical(table$recession, as.Date(c("2001-12-01", "2004-06-01")))
  expect_identical(table$status, c("recovered", "still falling"))
  expect_equal(table$fall, 100 * (1 - c(0.99^6, 0.98 * 0.85)))
})

test_that("the nation's slight, absent or unlisted falls are told of", {
  x <- yearly(a = c(100, 104, 103.8, 108, 112, 105, 110, 115) * 100)
  expect_message(table <- resilience(x), "from 2002", class = "regcycle_message_recessions")
  expect_identical(table$recession, year(2005))
  told <- heard(resilience(x, recessions = dated(2002, 2003)))
  Map(expect_match, told$messages[1:2], c("fell by under 0.5%", "fell again"))
  expect_warning(rose <- resilience(three, recessions = dated(2004, 2005)), "did not fall")
  expect_identical(rose$resistance, rep(NA_real_, 4))
  expect_input_error(resilience(yearly(a = 1.03^(1:9))), "No recession can be dated")
})

test_that("a missing unit does not move the nation, and is not guessed", {
  x <- three
  x[3, "mild"] <- NA
  told <- heard(resilience(x))
  expect_identical(told$kinds, c("incomplete", "undefined"))
  expect_match(told$messages[[1]], "\"mild\" in 2003")
  expect_equal(told$value$fall, c(100 * (1 - 9100 / 11000), 20, NA, 0))
  expect_identical(told$value$status[[3]], "missing")
  x[3, "deep"] <- NA
  expect_input_error(suppressWarnings(resilience(x)), "missing in 2003")
})

test_that("indices need weights, which give back the sum of the levels", {
  index <- 100 * three / rep(three[2, ], each = 6)
  expect_input_error(resilience(index), "100 for every unit in 2002")
  expect_warning(resilience(index / 100), class = "regcycle_warning_weights")
  expect_equal(resilience(index, weights = colMeans(three)), resilience(three))
  long <- data.frame(date = 2001:2006, id = rep(colnames(three), each = 6), y = c(index))
  long$size <- replace(c(three), c(1, 8, 9), NA)
  expect_equal(resilience(y ~ date | id, long, weights = size), resilience(three))
  long$size[16:18] <- NA
  expect_input_error(resilience(y ~ date | id, long, weights = size), "both a level and a weight")
})

test_that("logs and rates are not taken for levels", {
  jobs <- us_sectors[us_sectors$date >= "1990-01-01", ]
  expect_input_error(resilience(100 * log(employment) ~ date | sector, jobs), "not logs")
  expect_input_error(resilience(growth ~ date | sector, jobs), "\"Construction\" in 1990 Q2")
  doubts <- function(y) {
    jobs$y <- y
    told <- heard(resilience(y ~ date | sector, jobs, us_recessions))
    told$messages[told$kinds == "scale"]
  }
  expect_length(doubts(jobs$employment), 0)
  expect_match(doubts(100 * log(jobs$employment)), "in logs")
  expect_match(doubts(log(jobs$employment)), "in logs")
  expect_match(doubts(100 + 5 * sin(seq_len(nrow(jobs))^2)), "rate of growth")
  expect_match(heard(resilience(unemployment ~ date, us_macro))$messages[[1]], "to be a rate")
})

test_that("bad arguments are named", {
  refuses <- function(recessions, text) {
    expect_input_error(resilience(three, recessions = recessions), text)
  }
  refuses("2002", "`recessions` must be a data frame")
  refuses(dated(2002, 2003)[0, ], "no rows")
  refuses(dated(2004, 2002), "run forwards")
  refuses(dated(NA, 2002), "must have a start")
  refuses(dated(1990, 1991), "no peak within 2001 to 2006")
  refuses(dated(c(2003, 2002), c(2005, 2004)), "row 2 has not ended by the peak of row 1")
  refuses(dated(c(2002, 2004), c(NA, 2005)), "row 1 has not ended")
  refuses(cbind(dated(c(2002, 2004), c(2003, 2005)), unit = c("{a}", "b")), "\"[{]a[}]\", \"b\"")
  expect_input_error(resilience(stats::ts(c(three))), "no dates")
  expect_input_error(resilience(three, window = -1), "`window`")
  expect_input_error(resilience(cbind(gdp, unemployment) ~ date, us_macro), "one series")
})

test_that("the states' and Spain's recessions are the known ones", {
  states <- expect_silent(resilience(gdp ~ date | state, shared_data("states_2025")))
  expect_identical(unique(states$recession), as.Date(c("2008-04-01", "2019-10-01")))
  worst <- function(rows) rows$unit[order(-rows$fall)[1:2]]
  expect_identical(unname(lapply(split(states, states$recession), worst)), list(
    c("MI", "WY"), c("NV", "HI")
  ))
  spain <- shared_data("spain_regions")
  spain <- suppressWarnings(resilience(gdp ~ date | region, spain, weights = nominal_gdp))
  expect_identical(spain$recovered[1:3], year(c(2017, 2015, 2022)))
})
