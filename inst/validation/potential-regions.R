# potential_output() for regions given the nation, with default settings, on real data.
#
#   REGCYCLE_SHARED=<folder> Rscript inst/validation/potential-regions.R [sections] [--write]
#
# The sections are named at the end of this file, and the default is all. `--write`, from the
# package's root, puts their tables in docs/validation.md.
library(regcycle)
library(rlang, include.only = "%||%")

shared <- Sys.getenv("REGCYCLE_SHARED")
if (shared == "") stop("Set REGCYCLE_SHARED to the folder that holds data/ and reference/.")

# Every table gets the same names: `unit` for the state or region, or else the country.
read_shared <- function(name, folder = "data") {
  table <- read.csv(file.path(shared, folder, paste0(name, ".csv")))
  table$unit <- table[["state"]] %||% table[["region"]] %||% table[["country"]]
  if (!is.null(table$date)) table$date <- as.Date(table$date)
  table
}

cbo <- read_shared("cbo", "reference")
imf <- read_shared("imf", "reference")
states <- read_shared("states_2025")
us <- read_shared("us_2025")
us <- us[us$date >= "1948-01-01", ]

fit <- function(data, seed = 1, ...) {
  fit <- suppressMessages(suppressWarnings(if (is.null(data$unit)) {
    potential_output(cbind(output = 100 * log(gdp), unemployment) ~ date, data, seed = seed, ...)
  } else {
    potential_output(
      cbind(output = 100 * log(gdp), unemployment) ~ date | unit, data,
      weights = data$nominal_gdp, seed = seed, ...
    )
  }))
  if (!glance(fit)$converged) message("Not converged: ", data$unit[1], " to ", max(data$date))
  fit
}

path <- function(fit, ..., part = "cycle") {
  table <- suppressMessages(components(fit, ...))
  table[table$series == table$series[[1]] & table$component == part, ]
}

score <- function(x, y) {
  both <- !is.na(x + y)
  c(cor(x[both], y[both]), sqrt(mean((x[both] - y[both])^2)))
}

cell <- function(x, format = "%.2f") paste(sprintf(format, x), collapse = " / ")

against_cbo <- function(gap) score(gap$estimate, cbo$gap[match(gap$time, cbo$date)])

against_imf <- function(gap, country) {
  official <- imf[imf$unit == country, ]
  score(gap$estimate, official$gap[match(format(gap$time, "%Y"), official$year)])
}

rows <- function(...) {
  cells <- c(...)
  data.frame(measure = names(cells), result = cells)
}

level_table <- function() {
  regions <- read_shared("europe_regions")
  europe <- read_shared("europe")
  europe <- europe[europe$date < "2023-01-01", ]
  euro <- read_shared("euro_area")
  both <- function(label, measure, data, national = NULL) {
    fits <- list(fit(data, national = national), fit(data, pool = "joint"))
    cells <- lapply(fits, function(fit) cell(measure(fit)))
    data.frame(data = label, setNames(cells, c("given the nation", "joint")), check.names = FALSE)
  }
  country <- function(name, code, data = regions[regions$country == code, ]) {
    label <- sprintf("%s's %d regions, annual, against the IMF", name, length(unique(data$unit)))
    both(label, function(fit) against_imf(path(fit), code), data)
  }
  countries <- function(fit) {
    gaps <- path(fit, "unit", frequency = 1)
    scored <- intersect(gaps$unit, imf$unit)
    apply(sapply(scored, function(k) against_imf(gaps[gaps$unit == k, ], k)), 1, median)
  }
  rbind(
    both("states to 2025 Q3, against CBO", function(fit) against_cbo(path(fit)), states),
    both("states to 2018 Q2, against CBO", function(fit) against_cbo(path(fit)),
         read_shared("states_2018")),
    country("Germany", "DEU"), country("Spain", "ESP", read_shared("spain_regions")),
    country("Italy", "ITA"), country("Austria", "AUT"),
    both("18 of 23 European countries, given the euro area, against the IMF, median", countries,
         europe, fit(euro[euro$date < "2023-01-01", ]))
  )
}

county_table <- function() {
  table <- suppressMessages(read_series(file.path(shared, "files", "bea_CAGDP1_2001_2019.csv")))
  table <- table[grepl(", [A-Z]{2}\\*?$", table$unit), ]
  series <- function(name) table[startsWith(table$series, name), ]
  both <- suppressMessages(join_series(gdp = series("Real"), nominal = series("Current")))
  quietly <- function(code) suppressMessages(suppressWarnings(code))
  counties <- quietly(
    potential_output(100 * log(gdp) ~ time | unit, both, weights = both$nominal, seed = 1)
  )
  sums <- aggregate(gdp ~ time, both, sum)
  alone <- quietly(potential_output(100 * log(gdp) ~ time, sums, seed = 1))
  last <- function(gap) gap$estimate[gap$time == max(gap$time)]
  gaps <- last(path(counties, "unit"))
  kinds <- findings(counties)$kind
  rows(
    counties = length(gaps),
    `their gap in 2019` = cell(sum(gaps * counties$weights)),
    `that of their sum, fitted alone` = cell(last(path(alone))),
    `5th, 50th and 95th percentiles of their own gaps` = cell(quantile(gaps, c(0.05, 0.5, 0.95))),
    `counties that did not converge` = sum(kinds == "convergence"),
    `counties with a gap beyond 20% in some year` = sum(kinds == "gap_size")
  )
}

real_time_table <- function() {
  ends <- as.Date(paste0(2012:2022, "-10-01"))
  estimates <- function(end) {
    regions <- fit(states[states$date <= end, ], national = fit(us[us$date <= end, ]))
    rbind(path(regions), path(regions, "unit"))
  }
  final <- estimates(max(us$date))
  first <- do.call(rbind, lapply(ends, function(end) subset(estimates(end), time == end)))
  first$final <- final$estimate[match(paste(first$time, first$unit), paste(final$time, final$unit))]
  row <- function(x) {
    c(cell(score(x$estimate, x$final)),
      cell(100 * mean(x$conf.low <= x$final & x$final <= x$conf.high), "%.0f%%"))
  }
  whole <- first[is.na(first$unit), ]
  data.frame(
    `fourth quarters of 2012-2022` =
      c("first against final", "first 90% interval holds the final estimate", "first against CBO"),
    aggregate = c(row(whole), cell(against_cbo(whole))),
    states = c(row(first[!is.na(first$unit), ]), ""), check.names = FALSE
  )
}

seed_table <- function() {
  gaps <- sapply(1:5, function(seed) path(fit(states, seed), "unit")$estimate)
  apart <- apply(gaps, 1, function(gap) diff(range(gap)))
  rows(
    `largest difference between five seeds, in any state at any date` = cell(max(apart)),
    `the median such difference` = cell(median(apart))
  )
}

sections <- list(
  level = level_table, counties = county_table, `real-time` = real_time_table, seeds = seed_table
)
chosen <- commandArgs(trailingOnly = TRUE)
write <- "--write" %in% chosen
chosen <- setdiff(chosen, "--write")
if (!all(chosen %in% names(sections))) stop("The sections are: ", toString(names(sections)))
for (name in if (length(chosen) > 0) chosen else names(sections)) {
  lines <- knitr::kable(sections[[name]](), row.names = FALSE, align = "l")
  writeLines(c(lines, ""))
  if (write) {
    source(file.path("inst", "validation", "potential-write.R"))
    write_block(paste0("regions-", name), lines)
  }
}
