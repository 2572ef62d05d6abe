#' Which cycles lead, and which move together
#'
#' Compares each cycle of a fit with a reference cycle: how large and persistent it is, how closely
#' it follows the reference, and whether it moves earlier or later.
#'
#' A row uses the periods in which both its series and the reference were observed. A statistic
#' needs eight such periods, and `lead` needs eight at every shift. Otherwise it is `NA`, with a
#' warning, as are the correlations of a constant cycle.
#'
#' The table describes point estimates, and has no intervals. Neighbouring shifts often correlate
#' almost equally, so trust a `lead` only if `lead_correlation` is large and clearly exceeds
#' `correlation` in size. In [potential_output()] and [output_gap()], the series and units share
#' cycles by assumption, which raises their correlations and draws `lead` towards zero. A filter
#' that treats each series alone is the better evidence on timing.
#'
#' @section The reference:
#' | the fit | default reference |
#' |---|---|
#' | is of regions given a nation, from [potential_output()] | the nation's first series |
#' | is another model of several units, such as [output_gap()] | the aggregate's first series |
#' | is a filter of one series in several units | the unweighted mean of the units' cycles |
#' | is any other | each unit's own first series |
#'
#' The name of a series means each unit's own, and the name of a unit means its first series. To
#' choose both, or if a name could be either, write `c(unit = "TX", series = "gdp")` or one half of
#' that. There, `unit = NA` is the nation, aggregate or mean, which then gets rows of its own. A
#' unit is part of these, which raises its correlation with them if it is large or the units are
#' few.
#'
#' @section The lead:
#' For a series other than the reference's, the correlation that is largest in size counts, so that
#' a countercyclical series such as unemployment has a lead too. For the same series in another
#' unit, the highest counts, unless `correlation` is below -0.5. Of tied shifts the shortest counts,
#' and a lead that ties with an equal lag is `NA`. At plus or minus `lags`, a longer shift may fit
#' better.
#'
#' @section Extreme periods:
#' A collapse like that of 2020 can decide every correlation, and make every `lead` zero. A warning
#' says when a few extreme periods make up over 20% of the variance of the reference, or 30% of
#' that of its changes. Leave them out with `from` or `to`. A two-sided filter also bends its trend
#' in the years around them, so it is safer still to fit it to the shorter sample.
#'
#' @param fit A fit with trends and cycles: from [potential_output()], [output_gap()] or any filter.
#' @param reference `NULL`; a string or number that names a series or a unit; or a vector or list
#'   with the names `unit`, `series` or both.
#' @param lags A whole number: the longest shift to try in each direction, in periods. `NULL` means
#'   a year, or two years for annual data.
#' @param from,to Dates, or labels such as `"2019 Q4"` or `2019`: the first and last periods to use.
#'   `NULL` means the sample's own.
#' @return A tibble of class `regcycle_comovement`, with a row for each `unit` and `series`.
#' * `sd`: the cycle's standard deviation. `relative_sd` divides it by the reference's.
#' * `autocorrelation`: the cycle's correlation with itself one period earlier.
#' * `correlation`: its correlation with the reference in the same period.
#' * `lead`: the shift, in periods, that correlates most. It is positive when the row moves first.
#' * `concordance`: the share of periods in which both cycles are above zero, or neither is. The
#'   level of [output_gap()]'s cycles is poorly known, so they are measured from their sample means.
#' * `expected_concordance`: what independent cycles would give, \eqn{ab + (1 - a)(1 - b)} if they
#'   are above zero in the shares \eqn{a} and \eqn{b} of periods. The concordance of a
#'   countercyclical series, such as unemployment, lies below this.
#' * `lead_correlation`: the correlation at `lead`, with its sign.
#' * `periods`: the number of periods used.
#' @seealso [autoplot()][autoplot.regcycle_comovement] draws the table. [resilience()] compares the
#'   units in each recession.
#' @examples
#' us <- subset(us_macro, date < "2020-01-01")
#' comovement(hp_filter(cbind(output = 100 * log(gdp), unemployment) ~ date, us))
#'
#' jobs <- subset(us_sectors, date >= "1985-01-01" & date < "2020-01-01")
#' fit <- hp_filter(100 * log(employment) ~ date | sector, jobs)
#' comovement(fit, reference = "Durable goods", to = 2007)
#' @export
comovement <- function(fit, reference = NULL, lags = NULL, from = NULL, to = NULL) {
  call <- environment()
  if (!inherits(fit, "regcycle_fit") || is.null(fit_model(fit)$paths)) {
    wanted <- paste("a fit from", fitters_with(function(model) !is.null(model$paths)))
    stop_argument(fit, "fit", wanted, call)
  }
  fit <- current_fit(fit, call)
  panel <- fit$panel
  chosen <- !is.null(reference)
  reference <- if (chosen) read_reference(fit, reference, call) else default_reference(fit)
  periods <- chosen_periods(panel, from, to, call)
  lags <- check_lags_tried(panel, lags, call)
  cycles <- fit_cycles(fit, anyNA(reference$unit), periods, call)
  against <- reference_columns(cycles, reference)
  request <- list(
    rounding = cycles$rounding, series = as.double(cycles$series), reference = as.double(against),
    lags = lags, fewest = fewest_pairs
  )
  found <- call_filter(rs_comovement, request, cycles$values, 20 * lags + 40, call)
  found <- lapply(found, nan_to_na)
  found[c("lead", "periods")] <- lapply(found[c("lead", "periods")], as.integer)
  label <- reference_label(fit, reference)
  check_reference_usable(found, against, label, span_label(panel, periods), call)
  if (!chosen && anyNA(reference$unit) && !has_aggregate(fit)) {
    inform_regcycle(
      c("The reference is {label}.", i = "Choose a unit with {.arg reference}."), "reference"
    )
  }
  warn_undefined_comovement(panel, cycles, found, lags)
  extreme <- warn_dominant_periods(panel, cycles$values[, unique(against), drop = FALSE], periods)
  about <- list(
    reference = label, series = panel$series[[reference$series]], own = is.null(reference$unit),
    span = span_label(panel, periods[rowSums(!is.na(cycles$values[, against, drop = FALSE])) > 0]),
    lags = lags, extreme = extreme
  )
  labels <- list(unit = unit_labels(panel, cycles$unit), series = panel$series[cycles$series])
  # A lone region without a label could not be told from its nation.
  shown <- !is.null(panel$units) | !is.na(cycles$unit)
  columns <- lapply(c(labels, found), `[`, shown)
  tibble::new_tibble(columns, about = about, nrow = sum(shown), class = "regcycle_comovement")
}

fewest_pairs <- 8

check_lags_tried <- function(panel, lags, call) {
  if (!is.null(lags)) return(check_count(lags, 0, nrow(panel$values) - 1, call = call))
  if (!has_frequency(panel)) panel$frequency <- NA
  max(2, ceiling(known_frequency(panel, "lags", call)))
}

chosen_periods <- function(panel, from, to, call) {
  n <- nrow(panel$values)
  place <- function(when, arg, otherwise) {
    if (is.null(when)) return(otherwise)
    if (length(when) != 1) stop_argument(when, arg, "one date, or NULL", call)
    panel_period(panel, when, arg, call, end = arg == "to")
  }
  first <- max(1, place(from, "from", 1))
  last <- min(n, place(to, "to", n))
  if (first > last) {
    stop_input(
      "{.arg from} and {.arg to} leave none of the sample, {span_label(panel, c(1, n))}.",
      call = call
    )
  }
  first:last
}

# The cycles in `periods` as the columns of `values`, series within units, with each one's `unit`
# and `series` as positions, and the size of its `rounding` error. Any aggregate comes first.
fit_cycles <- function(fit, with_aggregate, periods, call) {
  panel <- fit$panel
  estimates <- function(by) {
    fixed <- c(list(conf.level = NULL), if (has_aggregate(fit)) list(by = by))
    # The cycles have the zero that they have in plots.
    fit_paths(fit, fit_model(fit)$plot_options, fixed, call)$components$cycle$estimate
  }
  as_columns <- function(x) matrix(aperm(x, c(1, 3, 2)), nrow(x))
  units <- estimates("unit")
  series <- seq_len(dim(units)[[3]])
  # A model also estimates a cycle where it saw nothing, and does so from the other cycles.
  units[!covered_periods(panel)[, , series, drop = FALSE]] <- NA
  sizes <- apply(abs(panel$values[, , series, drop = FALSE]), c(3, 2), max, 0, na.rm = TRUE)
  values <- as_columns(units)
  if (with_aggregate) {
    across <- function(x) rowMeans(aperm(x, c(1, 3, 2)), na.rm = TRUE, dims = 2)
    known <- across(!is.na(units))
    whole <- if (has_aggregate(fit)) as_columns(estimates(whole_by(fit))) else across(units)
    # The mean of a few early or late units does not stand for all.
    whole[if (has_aggregate(fit)) known == 0 else known < 0.5] <- NA
    values <- cbind(whole, values)
    sizes <- c(rowMeans(sizes), sizes)
  }
  list(
    values = values[periods, , drop = FALSE], rounding = 1e-10 * c(sizes),
    unit = rep(c(if (with_aggregate) NA, seq_len(ncol(units))), each = length(series)),
    series = rep_len(series, ncol(values))
  )
}
