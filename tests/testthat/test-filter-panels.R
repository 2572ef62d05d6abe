both <- cbind(a, b) ~ date | unit
fitters <- filter_fitters()

test_that("each series of each unit is filtered as if alone, and its parts add up", {
  withr::local_seed(1)
  for (name in names(fitters)) {
    for (trial in seq_len(trials(2))) {
      data <- filter_panel(trial %% 3 + 1, holes = name != "christiano")
      fit <- fitters[[name]](both, data)
      rows <- augment(fit)
      expect_equal(as.list(rows[names(data)]), as.list(data))
      about <- glance(fit)
      terms <- tidy(fit)
      for (i in seq_len(nrow(about))) {
        series <- about$series[[i]]
        own <- data$unit == about$unit[[i]] & !is.na(data[[series]])
        alone <- fitters[[name]](y ~ date, data.frame(date = data$date, y = data[[series]])[own, ])
        cycle <- rows[[paste0(".cycle_", series)]][own]
        expect_filter_near(cycle, residuals(alone))
        total <- cycle + rows[[paste0(".trend_", series)]][own]
        expect_filter_near(total, replace(data[[series]][own], is.na(cycle), NA))
        expect_equal(about[i, -(1:2)], glance(alone)[-(1:2)])
        mine <- terms$unit == about$unit[[i]] & terms$series == series
        expect_equal(terms$estimate[mine], unname(coef(alone)))
      }
      long <- components(fit)
      cycles <- merge(data, long[long$component == "cycle" & long$series == "b", ],
                      by.x = c("date", "unit"), by.y = c("time", "unit"))
      expect_identical(cycles$estimate, merge(data, rows)$.cycle_b)
    }
  }
})

test_that("the cycle follows a rescaling, and ignores a level and, but for Hamilton's, a line", {
  withr::local_seed(2)
  for (name in names(fitters)) {
    data <- filter_panel(holes = name != "christiano")
    cycle <- function(y) residuals(fitters[[name]](y ~ date | unit, cbind(data, y)))
    wanted <- cycle(data$a)
    quarter <- 4 * as.POSIXlt(data$date)$year + as.POSIXlt(data$date)$mon / 3
    slope <- if (name == "hamilton") 0 else match(data$unit, unique(data$unit))
    expect_filter_near(cycle(data$a - 50 + slope * quarter), wanted)
    for (scale in c(-3, 1e300, 1e-300)) expect_filter_near(cycle(scale * data$a) / scale, wanted)
  }
})

test_that("print() and glance() count the periods that are lost", {
  withr::local_seed(3)
  ends <- list(hamilton = c(11, 0), baxter = c(12, 12))
  needs <- list(hamilton = c(0, -8:-11), baxter = -12:12)
  words <- c(hamilton = "the first 11", baxter = "the first 12 and the last 12")
  quarter <- function(date) paste(format(date, "%Y"), quarters(date))
  for (name in names(ends)) {
    for (holes in c(FALSE, TRUE, TRUE)) {
      data <- filter_panel(holes = holes)
      fit <- fitters[[name]](a ~ date | unit, data)
      about <- glance(fit)
      period <- match(data$date, seq(min(data$date), max(data$date), by = "quarter"))
      seen <- !is.na(data$a)
      has <- function(step) paste(data$unit, period + step) %in% paste(data$unit, period)[seen]
      kept <- Reduce(`&`, lapply(needs[[name]], has))
      expect_identical(!is.na(residuals(fit)), kept)
      by_unit <- function(x, rows, f) as.vector(tapply(x[rows], data$unit[rows], f)[about$unit])
      expect_identical(about$lost, by_unit(!kept, seen, sum))
      expect_identical(about$nobs, by_unit(seen, seen, sum))
      expect_equal(as.double(about$start), by_unit(data$date, kept, min))
      expect_equal(as.double(about$end), by_unit(data$date, kept, max))
      expect_equal(about$sd, by_unit(residuals(fit), kept, stats::sd))
      inside <- period >= stats::ave(ifelse(kept, period, Inf), data$unit, FUN = min) &
        period <= stats::ave(ifelse(kept, period, 0), data$unit, FUN = max)
      more <- sum(seen & inside & !kept)
      line <- printed_field(fit, "Periods lost")
      expect_true(endsWith(line, paste0(
        " of each series", if (more > 0) paste(", and", more, "more because of missing values"),
        "; the cycle runs from ", paste(quarter(range(data$date[kept])), collapse = " to ")
      )), info = line)
      if (!holes) expect_match(line, paste0("^", words[[name]], " of each series;"))
    }
  }
})

test_that("Christiano-Fitzgerald and the dating refuse a gap by unit and date", {
  withr::local_seed(4)
  data <- filter_panel()
  for (unit in unique(data$unit)) {
    row <- sample(which(data$unit == unit & format(data$date, "%Y") %in% 1995:2005), 1)
    when <- paste(format(data$date[[row]], "%Y"), quarters(data$date[[row]]))
    for (broken in list(data[-row, ], transform(data, b = replace(b, row, NA)))) {
      for (f in list(bandpass_filter, turning_points)) {
        text <- gsub("\\s+", " ", conditionMessage(expect_input_error(f(b ~ date | unit, broken))))
        expect_match(text, paste0("\"", unit, "\""), fixed = TRUE)
        expect_match(text, paste("missing in", when))
      }
    }
  }
  expect_input_error(bandpass_filter(both, filter_panel(holes = TRUE)), "There are gaps in")
})

test_that("a short unit is left out with a warning, and changes no other", {
  withr::local_seed(5)
  data <- filter_panel()
  short <- data.frame(date = as.Date(c("2000-01-01", "2000-04-01")), unit = "tiny", a = 1:2, b = 3)
  for (fitter in fitters) {
    expect_warning(
      fit <- fitter(both, rbind(data, short)), "tiny", class = "regcycle_warning_left_out"
    )
    expect_identical(residuals(fit), rbind(residuals(fitter(both, data)), NA, NA))
    expect_match(printed_field(fit, "Left out"), "tiny")
    about <- glance(fit)[glance(fit)$unit == "tiny", ]
    expect_identical(c(about$lost, about$sd), c(2, 2, NA, NA))
    expect_warning(
      slopes <- okun(fit, replicates = 19), "tiny", class = "regcycle_warning_left_out"
    )
    expect_identical(is.na(slopes$estimate), slopes$unit == "tiny")
  }
})
