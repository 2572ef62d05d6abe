# potential_output() for one economy, with default settings, beside official gaps and the HP filter.
#
#   REGCYCLE_SHARED=<folder> Rscript inst/validation/potential-table.R [sections] [--write]
#
# The sections are named at the end of this file, and the default is all. `--write`, from the
# package's root, puts the table in docs/validation.md.
#
# Estimates found in the folder REGCYCLE_CACHE are reused and new ones are saved there, so empty it
# when the model changes. REGCYCLE_QUICK=1 tries the script with runs far too short to converge.
library(regcycle)

shared <- Sys.getenv("REGCYCLE_SHARED")
if (shared == "") stop("Set REGCYCLE_SHARED to the folder that holds data/ and reference/.")
quick <- nzchar(Sys.getenv("REGCYCLE_QUICK"))
sampling <- if (quick) list(chains = 1, draws = 20, warmup = 20, thin = 1)
cache <- file.path(Sys.getenv("REGCYCLE_CACHE", tempdir()), if (quick) "quick" else "full")
dir.create(cache, FALSE, TRUE)

# A country is the table's `unit`.
read_shared <- function(name, folder = "data") {
  table <- read.csv(file.path(shared, folder, paste0(name, ".csv")))
  names(table)[names(table) == "country"] <- "unit"
  if (!is.null(table$date)) table$date <- as.Date(table$date)
  table
}

cbo <- read_shared("cbo", "reference")
imf <- read_shared("imf", "reference")
us <- merge(read_shared("us_2025"), read_shared("us_inflation"), all.x = TRUE)
monthly <- read_shared("us_monthly")
quarter <- list(date = as.Date(cut(monthly$date, "quarter")))
us <- merge(us, aggregate(monthly[c("employment", "payrolls", "capacity")], quarter, mean),
            all.x = TRUE)
europe <- read_shared("europe")
europe <- europe[europe$date < "2023-01-01", ]

# Estimates

model_gap <- function(fit) {
  draws <- unclass(posterior::as_draws_matrix(posterior::as_draws(fit)))
  draws <- draws[, startsWith(colnames(draws), "gap["), drop = FALSE]
  limits <- apply(draws, 2, quantile, c(0.05, 0.95))
  data.frame(
    time = as.Date(substr(colnames(draws), 5, 14)), estimate = colMeans(draws),
    low = limits[1, ], high = limits[2, ], row.names = NULL
  )
}

hp_gap <- function(data) {
  paths <- components(hp_filter(100 * log(gdp) ~ date, data, lambda = 1600))
  as.data.frame(paths[paths$component == "cycle", c("time", "estimate")])
}

# What is kept of a fit to the `data` up to `end`: the `model`'s and the `hp` filter's estimates.
estimate <- function(name, data, end = max(data$date), seed = 1, ...) {
  path <- file.path(cache, sprintf("%s-%s-%d.rds", name, end, seed))
  if (file.exists(path)) return(readRDS(path))
  data <- data[data$date <= end, ]
  arguments <- list(cbind(output = 100 * log(gdp), unemployment) ~ date)
  fit <- suppressWarnings(
    do.call("potential_output", c(arguments, data = quote(data), seed = seed, list(...), sampling)),
    classes = "regcycle_warning_convergence"
  )
  run <- glance(fit)
  if (!quick) message(sprintf(
    "%s to %s, seed %d: %.0f s, R-hat %.3f, ESS %.0f", name, end, seed, run$seconds, run$max_rhat,
    min(run$min_ess_bulk, run$min_ess_tail)
  ))
  result <- list(
    model = list(gap = model_gap(fit)), hp = list(gap = hp_gap(data)), converged = run$converged
  )
  saveRDS(result, path)
  result
}

vintages <- function(name, data, ends, ...) {
  lapply(ends, function(end) estimate(name, data, end, ...))
}

# Scores

score <- function(x, y) {
  both <- !is.na(x + y)
  c(cor(x[both], y[both]), sqrt(mean((x[both] - y[both])^2)))
}

cbo_at <- function(time) cbo$gap[match(time, cbo$date)]

against_cbo <- function(gap) {
  gap <- gap[gap$time >= "1960-01-01", ]
  score(gap$estimate, cbo_at(gap$time))
}

# Means of the complete years.
annual_means <- function(gap) {
  years <- split(gap$estimate, format(gap$time, "%Y"))
  vapply(years[lengths(years) == max(lengths(years))], mean, 0)
}

against_imf <- function(gap, country) {
  means <- annual_means(gap)
  official <- imf[imf$unit == country, ]
  score(means, official$gap[match(names(means), official$year)])
}

last_gaps <- function(fits, method) {
  do.call(rbind, lapply(fits, function(fit) tail(fit[[method]]$gap, 1)))
}

# Rows. `measure` takes "model" or "hp", and gives that method's numbers.

row <- function(data, what, fits, measure, hp = TRUE, format = "%.2f") {
  cell <- function(method) paste(sprintf(format, measure(method)), collapse = " / ")
  converged <- vapply(fits, `[[`, NA, "converged")
  data.frame(
    data = data, measure = what, model = cell("model"), `HP filter` = if (hp) cell("hp") else "",
    converged = paste(sum(converged), "of", length(fits)), check.names = FALSE
  )
}

cbo_rows <- function(data, fit, hp = TRUE) {
  last <- tail(fit$model$gap, 1)
  rbind(
    row(data, "against CBO", list(fit), function(x) against_cbo(fit[[x]]$gap), hp),
    row(data, "width of the last quarter's 90% interval", list(fit),
        function(x) last$high - last$low, FALSE)
  )
}

real_time_rows <- function(label, name, data, years, hp = TRUE, ...) {
  ends <- as.Date(paste0(years, "-10-01"))
  final <- estimate(name, data, ...)
  early <- vintages(name, data, ends, ...)
  fits <- c(early, list(final))
  finals <- function(x) final[[x]]$gap$estimate[match(ends, final[[x]]$gap$time)]
  firsts <- function(x) last_gaps(early, x)$estimate
  first <- last_gaps(early, "model")
  holds <- function(value) function(x) 100 * mean(first$low <= value & value <= first$high)
  label <- sprintf("%s, fourth quarters of %d-%d", label, min(years), max(years))
  rbind(
    row(label, "first against final", fits, function(x) score(firsts(x), finals(x)), hp),
    row(label, "first against CBO", early, function(x) score(firsts(x), cbo_at(ends)), hp),
    row(label, "first 90% interval holds the final estimate", fits, holds(finals("model")), FALSE,
        "%.0f%%"),
    row(label, "first 90% interval holds CBO's", early, holds(cbo_at(ends)), FALSE, "%.0f%%")
  )
}

pandemic_rows <- function() {
  ends <- seq(as.Date("2020-01-01"), by = "quarter", length.out = 8)
  fits <- vintages("us", us, ends)
  row("US, ending in each quarter of 2020-2021", "last gap's largest distance from CBO's", fits,
      function(x) max(abs(last_gaps(fits, x)$estimate - cbo_at(ends))))
}

europe_rows <- function() {
  scored <- intersect(europe$unit, imf$unit)
  alone <- sapply(scored, function(k) estimate(k, europe[europe$unit == k, ]), simplify = FALSE)
  medians <- function(gap) apply(sapply(scored, function(k) against_imf(gap(k), k)), 1, median)
  label <- paste(length(scored), "European countries to 2022,")
  rbind(
    row(paste(label, "each alone"), "against the IMF, median", alone,
        function(x) medians(function(k) alone[[k]][[x]]$gap)),
    row("Ireland alone", "rise in the gap when GDP jumped in 2015 Q1", alone["IRL"],
        function(x) with(alone$IRL[[x]]$gap, diff(estimate)[time[-1] == "2015-01-01"]))
  )
}

# The US with one more series, in hindsight and in real time.
further_rows <- function(name, ...) {
  label <- paste("US with", name)
  rbind(
    cbo_rows(label, estimate(name, us, ...), hp = FALSE),
    real_time_rows(label, name, us, 1990:2022, hp = FALSE, ...)
  )
}

us_row <- function(label, name, data, ...) {
  cbo_rows(label, estimate(name, data, ...), hp = FALSE)[1, ]
}

capacity_rows <- function() {
  prior <- potential_prior(indicator_step = 0.1, indicator_persistence = 0.9)
  later <- us[!is.na(us$capacity), ]
  rbind(
    further_rows("capacity", indicators = ~capacity, prior = prior),
    us_row("US from 1959 with capacity", "capacity-1959", later, indicators = ~capacity,
           prior = prior),
    us_row("US from 1959 without", "us-1959", later)
  )
}

employment_rows <- function() {
  rbind(
    us_row("US with household employment", "employment", us, employment = ~ 100 * log(employment)),
    us_row("US with payrolls", "payrolls", us, employment = ~ 100 * log(payrolls))
  )
}

sections <- list(
  us = function() cbo_rows("US to 2025 Q2", estimate("us", us)),
  pandemic = pandemic_rows,
  europe = europe_rows,
  realtime = function() real_time_rows("US", "us", us, 1990:2022),
  inflation = function() further_rows("inflation", indicators = ~inflation),
  capacity = capacity_rows,
  employment = employment_rows
)

chosen <- commandArgs(trailingOnly = TRUE)
write <- "--write" %in% chosen
chosen <- setdiff(chosen, "--write")
if (length(chosen) == 0) chosen <- names(sections)
if (!all(chosen %in% names(sections))) stop("The sections are: ", toString(names(sections)))
table <- do.call(rbind, lapply(sections[chosen], function(section) section()))
table$data[c(FALSE, table$data[-1] == head(table$data, -1))] <- ""
lines <- knitr::kable(table, row.names = FALSE, align = "l")
writeLines(lines)
if (write) {
  source(file.path("inst", "validation", "potential-write.R"))
  write_block("potential-table", lines)
}
