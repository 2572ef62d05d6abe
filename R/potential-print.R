#' Print and summarise a potential-output fit
#'
#' `print()` leads with the last period: the output gap and the probability that it is positive,
#' trend growth and the natural rate, each as its posterior mean with a 90% interval. For a panel
#' these are the weighted averages of the units, and for regions that do not add up to their nation
#' it also gives the nation's gap. It says so if that period's output is missing, as
#' the gap then rests on the other data and on the model's forecast. It says how often any less
#' frequent series is published and where it ends, and where a `total` does. It ends with the fit's
#' [findings()].
#'
#' @param x,object A fit from [potential_output()].
#' @inheritParams sampled-methods
#' @return `print()` returns the fit, invisibly. `summary()` returns a list with a print method, and
#'   these tibbles in it:
#' * `latest`: the last period's `"gap"`, `"growth"` and `"natural_rate"`, with `time`, `term`,
#'   `estimate`, `std.error`, `conf.low`, `conf.high` and the `probability` of a positive value.
#' * `parameters`: for one economy, [tidy()][sampled-methods]. For a panel, each term's mean, lowest
#'   and highest estimate over the units.
#' * `common`: for a pooled panel, the rows of `tidy()` for what is common to all units.
#' * `units`: for a panel, each unit's `weight` and its gap in the last period, from the highest gap
#'   down. `observed` is `FALSE` where no published figure of output covers that period.
#' * `outliers`: the rows of [volatility_scales()] with a probability above one half.
#'
#' Those that do not apply are `NULL`.
#' @examples
#' # A short run, which warns that it has not converged. Use the defaults for real work.
#' fit <- suppressWarnings(potential_output(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date, subset(us_macro, date >= "2005-01-01"),
#'   chains = 2, draws = 200, warmup = 100, thin = 1, seed = 1
#' ))
#' fit
#' summary(fit)$latest
#' @name potential-methods
NULL

#' @rdname potential-methods
#' @export
print.regcycle_potential <- function(x, ...) {
  writeLines(format_potential(current_fit(x), 0.9))
  invisible(x)
}

# The aggregate in the last period.
latest_potential <- function(fit, level) {
  terms <- intersect(c("gap", "growth", "natural_rate"), fit$run$variables$term)
  last <- vapply(terms, function(term) max(which(fit$run$variables$term == term)), 0L)
  draws <- matrix(variable_draws(fit$run$draws, last), ncol = length(last))
  tibble::tibble(
    time = panel_time(fit$panel, nrow(fit$panel$values)), term = terms,
    estimate_columns(draws, level), probability = colMeans(draws > 0)
  )
}

# Without the sign of a negative zero.
one_decimal <- function(x) {
  sprintf("%.1f", round(x, 1) + 0)
}

# For each row of latest_potential(), such as "2.1% a year (90% interval 1.2 to 3.0)".
format_latest <- function(latest, level) {
  units <- c(gap = "% of potential", growth = "% a year", natural_rate = "%")
  ends <- lapply(latest[c("conf.low", "conf.high")], one_decimal)
  interval <- sprintf("%s interval %s to %s", percent(level), ends[[1]], ends[[2]])
  sprintf(
    "%s%s (%s)", format(one_decimal(latest$estimate), justify = "right"), units[latest$term],
    ifelse(is_given(latest), "as given", interval)
  )
}

# An official gap is the same in every draw.
is_given <- function(latest) {
  (latest$std.error < 1e-6) %in% TRUE
}

# Draws cannot show that something is certain.
format_probability <- function(probability) {
  if (probability > 0.99) return("over 99%")
  if (probability < 0.01) "under 1%" else sprintf("%.0f%%", 100 * probability)
}

format_potential <- function(fit, level) {
  panel <- fit$panel
  count <- length(fit$weights)
  latest <- latest_potential(fit, level)
  names <- c(gap = "Output gap:", growth = "Trend growth:", natural_rate = "Natural rate:")
  lines <- paste(format(names[latest$term]), format_latest(latest, level))
  positive <- if (!is_given(latest)[[1]]) {
    paste("Probability that the gap is positive:", format_probability(latest$probability[[1]]))
  }
  notes <- c(frequency_notes(panel), missing_output_note(fit))
  indicator <- series_kinds(panel) == "indicator"
  c(
    paste0(
      "Potential output in ", last_label(panel), if (count > 1) ", weighted average of the units"
    ),
    paste0("  ", append(lines, positive, 1)),
    if (is_regional(fit) && !fit$prior$regions$adds_up) format_national_gap(fit, level),
    strwrap(notes, 90, indent = 2, exdent = 2),
    "",
    paste("Sample:", format_sample(panel, sum(!covered_periods(panel)))),
    paste0(
      "Series: ", toString(panel$series[!indicator]),
      if (any(indicator)) paste("; indicators:", toString(panel$series[indicator]))
    ),
    if (count > 1) {
      paste0("Units: ", big(count), ", ", pooling_words(fit))
    } else if (!is.null(panel$units)) {
      paste("Unit:", unit_text(panel$units))
    },
    if (is_regional(fit)) paste("Nation:", nation_words(fit)),
    format_beliefs(fit),
    format_run(fit$run),
    format_findings(fit)
  )
}

pooling_words <- function(fit) {
  if (is_joint(fit)) return("pooled in one joint model")
  if (!is_regional(fit)) return("each fitted alone")
  paste0("pooled: each given the nation", if (fit$prior$regions$adds_up) ", to which they add up")
}

nation_words <- function(fit) {
  if (!is.null(given_official(fit))) return("an official gap")
  if (is.null(given_nation(fit))) return("the units' aggregate, fitted as one economy")
  paste("your fit of", format_sample(fit$national$panel, 0))
}

# In the panel's last period.
format_national_gap <- function(fit, level) {
  place <- align_periods(fit$panel, 1, fit$national$panel, 1, NULL)
  rows <- round(place$first + place$step * nrow(fit$panel$values) - seq_len(place$step))
  draws <- rowMeans(term_draws(fit$national$run, "gap")[, rows, drop = FALSE])
  paste("  Nation's gap:", format_latest(c(estimate_columns(draws, level), term = "gap"), level))
}

# Such as "Output is annual and ends in 2023.", for print() and captions.
frequency_notes <- function(panel) {
  describe_series <- function(k) {
    own <- window_panel(panel, series_window(panel, k))
    last <- observed_ends(series_matrix(own, k))$last
    if (all(is.na(last))) return(NULL)
    ends <- unique(range(last, na.rm = TRUE))
    ends <- paste0(
      paste(panel_label(own, ends), collapse = " to "), if (length(ends) > 1) ", by unit"
    )
    if (!is_averaged(panel)[[k]]) return(paste0("Output ends in ", ends, "."))
    month <- fiscal_starts(panel)[panel$series[[k]]]
    sprintf(
      "%s is %s%s and ends in %s; its %s values are estimates.", series_title(panel, k),
      frequency_name(own$frequency),
      if (isTRUE(month > 1)) sprintf(", in years from %s,", month.name[[month]]) else "",
      ends, frequency_name(panel$frequency)
    )
  }
  tied <- !is.null(panel$total)
  c(
    unlist(lapply(sort(union(if (tied) 1, which(is_averaged(panel)))), describe_series)),
    if (tied) {
      last <- panel_label(panel, max(which(!is.na(panel$total))))
      paste0("The whole economy's total is used, up to ", last, ".")
    }
  )
}

independence_note <- function(fit) {
  if (length(fit$weights) > 1 && !is_pooled(fit)) {
    "The intervals treat the units as independent, and are too narrow if they move together."
  }
}

lacks_latest_output <- function(fit) {
  !covered_periods(fit$panel)[nrow(fit$panel$values), , 1]
}

missing_output_note <- function(fit) {
  lacking <- lacks_latest_output(fit)
  if (!any(lacking)) return(NULL)
  whose <- if (!all(lacking)) {
    sprintf(
      " in %s of %s units (%s of the weight)", big(sum(lacking)), big(length(lacking)),
      percent(signif(sum(fit$weights[lacking]), 2))
    )
  }
  paste0(
    "Output for ", last_label(fit$panel), " is missing", whose,
    ", so the gap rests on the model's estimate of it."
  )
}

# The first few of the beliefs that the fit used.
format_beliefs <- function(fit) {
  beliefs <- fit$prior$beliefs
  line <- function(belief) {
    unit <- if (length(fit$weights) > 1 && sum(belief$weights > 0) == 1) {
      paste(" of", unit_text(unit_labels(fit$panel, which(belief$weights > 0))))
    }
    span <- unique(panel_label(fit$panel, c(belief$first, belief$last)))
    paste0(
      "Belief: the ", c("gap", "natural rate")[[belief$series]], unit, " in ",
      paste(span, collapse = " to "), " was ", signif(belief$mean, 4), " (sd ",
      signif(belief$sd, 4), ")"
    )
  }
  c(
    vapply(utils::head(beliefs, 5), line, ""),
    if (length(beliefs) > 5) sprintf("Further beliefs: %d", length(beliefs) - 5)
  )
}

#' @rdname potential-methods
#' @export
summary.regcycle_potential <- function(object, conf.level = 0.9, ...) {
  check_no_dots(...)
  fit <- with_findings(current_fit(object))
  level <- check_level(conf.level)
  several <- length(fit$weights) > 1
  parameters <- tidy(fit, conf.level = level)
  common <- is.na(parameters$unit)
  scales <- volatility_scales(fit, level)
  parts <- list(
    heading = format_potential(fit, level),
    latest = latest_potential(fit, level),
    parameters = if (several) over_units(parameters[!common, ]) else parameters,
    common = if (is_pooled(fit)) parameters[common, ],
    units = if (several) latest_unit_gaps(fit, level, environment()),
    outliers = scales[scales$probability > 0.5, ]
  )
  structure(parts, class = "regcycle_potential_summary")
}

latest_unit_gaps <- function(fit, level, call) {
  gaps <- fit_paths(fit, list(by = "unit", conf.level = level), call = call)$components$cycle
  gaps <- gaps[c("estimate", "std.error", "conf.low", "conf.high")]
  table <- tibble::tibble(
    unit = unit_labels(fit$panel), weight = unname(fit$weights),
    !!!lapply(gaps, function(x) x[nrow(x), , 1]), observed = unname(!lacks_latest_output(fit))
  )
  table[order(-table$estimate), ]
}

#' @export
print.regcycle_potential_summary <- function(x, ...) {
  writeLines(x$heading)
  print_titled("Common parameters:", x$common, ...)
  own <- if (is.null(x$units)) "Parameters:" else "Posterior means, over the units:"
  print_titled(own, x$parameters, ...)
  print_titled("Each unit's gap in the last period:", x$units, ...)
  print_titled("Outlier periods, and the scales of their shocks:", x$outliers, ...)
  invisible(x)
}
