#' Summarise an HP fit
#'
#' `tidy()` takes its standard errors and intervals from the block bootstrap described in
#' [okun.regcycle_hp()]; those of a variance are symmetric in its logarithm. Its terms repeat for
#' each series, so give modelsummary `shape = term + series ~ model`.
#'
#' @param x,object A fit from [hp_filter()].
#' @inheritParams okun.regcycle_hp
#' @return
#' * `glance()`: a tibble with one row per unit, and these columns.
#'   * `unit`, `lambda`.
#'   * `smoothness`: the index of [hp_smoothness()] at `lambda` and `rho`.
#'   * `smoothness_achieved`: the index of the filter that was applied. With `joint = FALSE` each
#'     trend is smoothed as if `rho` were 0, so this is the higher of the two.
#'   * `rho`: the given or preliminary correlation of the cycles. `correlation`: the final one. Both
#'     are those of the first two series, and `NA` for one series. Where the series cover different
#'     periods, `correlation` uses only those that they share, but a preliminary `rho` shrinks
#'     towards zero.
#'   * `cutoff_period`: the length, in periods, of the cycles that the ordinary filter splits
#'     equally between trend and cycle; `NA` if `lambda` is below 1/16.
#'   * `nobs`: the number of periods with an observation.
#'   * `warnings`: the number of warnings among the whole fit's [findings()].
#' * `tidy()`: a tibble of the entries of [cycle_covariance()], with `term` (`"variance"` or
#'   `"covariance"`), `unit`, `series` (`"a:b"` for a covariance), `estimate`, `std.error`,
#'   `conf.low` and `conf.high`.
#' * `coef()`: those estimates, named `term[series]` or `term[unit,series]`.
#' * `nobs()`: the number of unit-periods with an observation.
#' * `summary()`: a list of the `glance()`, `tidy()` and `okun()` tables, with a print method.
#' @examples
#' fit <- hp_filter(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date,
#'   subset(us_macro, date < "2020-01-01"),
#'   smoothness = 0.8
#' )
#' glance(fit)
#' tidy(fit)
#' summary(fit)
#' @name hp-methods
NULL

#' @rdname hp-methods
#' @export
glance.regcycle_hp <- function(x, ...) {
  check_table_dots(...)
  fit <- current_fit(x)
  filters <- fit$filters
  lambda <- hp_gather(filters, "lambda")
  pair <- function(f) if (length(fit$panel$series) > 1) vapply(filters, f, 0) else NA * lambda
  columns <- list(
    unit = hp_units(fit),
    lambda = lambda,
    smoothness = hp_gather(filters, "smoothness"),
    smoothness_achieved = hp_gather(filters, "achieved"),
    rho = pair(function(filter) filter$rho[1, 2]),
    correlation = pair(function(filter) hp_correlation(filter, fit)),
    cutoff_period = hp_cutoff(lambda),
    nobs = hp_counts(fit),
    warnings = rep(warning_count(fit), length(filters))
  )
  tibble::new_tibble(columns, nrow = length(filters))
}

# The trend's gain is 1 / (1 + 16 lambda sin(pi / period)^4).
hp_cutoff <- function(lambda) {
  sine <- lambda^-0.25 / 2
  pi / asin(replace(sine, sine > 1, NA))
}

hp_counts <- function(fit) {
  seen <- rowSums(!is.na(fit$panel$values), dims = 2) > 0
  as.integer(colSums(seen))[hp_gather(fit$filters, "unit")]
}

#' @rdname hp-methods
#' @export
tidy.regcycle_hp <- function(x, conf.level = 0.9, replicates = 1999, seed = 1, ...) {
  check_table_dots(...)
  fit <- current_fit(x)
  bootstrap <- check_bootstrap(conf.level, replicates, seed)
  warn_covariance_overlap(fit$filters, fit$panel)
  entries <- hp_entries(fit)
  call <- environment()
  found <- lapply(fit$filters, function(filter) {
    pairs <- !is.na(filter$covariance)
    at <- pairs[upper.tri(pairs, diag = TRUE)]
    intervals <- hp_intervals(fit, filter, "entries", bootstrap, call)
    list(
      std_error = place_at(intervals$std_error, at)[entries$packed],
      margin = place_at(intervals$margin, at)[entries$packed]
    )
  })
  margin <- hp_gather(found, "margin")
  table <- estimate_table(entries$labels, entries$estimate, hp_gather(found, "std_error"), margin)
  logged <- which(table$term == "variance" & table$estimate > 0)
  factor <- exp(margin / table$estimate)[logged]
  table$conf.low[logged] <- table$estimate[logged] / factor
  table$conf.high[logged] <- table$estimate[logged] * factor
  table
}

# Each unit's variances, then its covariances. `packed` are their places in the upper triangle.
hp_entries <- function(fit) {
  series <- fit$panel$series
  cells <- which(upper.tri(diag(length(series)), diag = TRUE), arr.ind = TRUE)
  packed <- order(cells[, 1] != cells[, 2], cells[, 1])
  i <- cells[packed, 1]
  j <- cells[packed, 2]
  units <- length(fit$filters)
  list(
    labels = list(
      term = rep(c("covariance", "variance")[1 + (i == j)], units),
      unit = rep(hp_units(fit), each = length(i)),
      series = rep(paste0(series[i], ifelse(i == j, "", paste0(":", series[j]))), units)
    ),
    estimate = unlist(lapply(fit$filters, function(filter) filter$covariance[cbind(i, j)])),
    packed = packed
  )
}

#' @rdname hp-methods
#' @export
coef.regcycle_hp <- function(object, ...) {
  check_no_dots(...)
  fit <- current_fit(object)
  warn_covariance_overlap(fit$filters, fit$panel)
  entries <- hp_entries(fit)
  labels <- entries$labels
  inside <- ifelse(is.na(labels$unit), labels$series, paste0(labels$unit, ",", labels$series))
  stats::setNames(entries$estimate, bracket(labels$term, inside))
}

#' @rdname hp-methods
#' @export
nobs.regcycle_hp <- function(object, ...) {
  sum(hp_counts(current_fit(object)))
}

#' Covariance matrix of the cycles
#'
#' The estimate of Islas and Guerrero (2019). It is larger than the sample covariance of the fitted
#' cycles, because it allows for the part of the cycle that the trend absorbs.
#'
#' With `joint = FALSE` it is the sum of the cycles' cross-products, plus `lambda` times that of the
#' trends' second differences, over `n - 2`. With `joint = TRUE` it is the mean of the cycles'
#' cross-products plus the trends' variance. A missing period adds no cycle, and an entry's divisor
#' is the geometric mean of the two series' own. So a covariance shrinks towards zero when two
#' series are observed over different periods. If that is by over 5%, this function, `tidy()` and
#' `coef()` give a `regcycle_warning_overlap`. The correlation in [glance()][hp-methods] does not
#' shrink, as it uses the shared periods alone.
#'
#' @param fit A fit from [hp_filter()].
#' @param unit The label of one unit of a panel, or `NULL`.
#' @return A matrix with a row and a column for each series. For several units and no `unit`, a list
#'   of such matrices, named by unit.
#' @inherit hp_filter references
#' @examples
#' us <- subset(us_macro, date < "2020-01-01")
#' fit <- hp_filter(cbind(output = 100 * log(gdp), unemployment) ~ date, us, smoothness = 0.8)
#' cycle_covariance(fit)
#' cov2cor(cycle_covariance(fit))
#' @export
cycle_covariance <- function(fit, unit = NULL) {
  if (missing(fit)) stop_input("{.arg fit} is missing.")
  fit <- check_fit(fit, "regcycle_hp", "hp_filter()")
  names <- list(fit$panel$series, fit$panel$series)
  matrices <- lapply(fit$filters, function(filter) structure(filter$covariance, dimnames = names))
  units <- as.character(hp_units(fit))
  if (is.null(unit)) {
    warn_covariance_overlap(fit$filters, fit$panel)
    return(if (length(units) == 1) matrices[[1]] else stats::setNames(matrices, units))
  }
  place <- if (is.atomic(unit)) match(as.character(unit), units, incomparables = NA)
  if (length(place) != 1 || is.na(place)) {
    stop_argument(unit, "unit", "the label of one of the fit's units", environment())
  }
  warn_covariance_overlap(fit$filters[place], fit$panel)
  matrices[[place]]
}
