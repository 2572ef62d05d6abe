#' Print and summarise an output-gap fit
#'
#' @param x,object A fit from [output_gap()].
#' @inheritParams sampled-methods
#' @return `summary()` returns a list with a print method, and these tibbles in it:
#' * `parameters`: for the national model, [tidy()][sampled-methods]. For a panel, each term's mean,
#'   lowest and highest estimate over the units.
#' * `modes`: a row for each mode that the draws visited, with its `share` of them, the `fall` of
#'   the aggregate gap from its `peak` to its deepest later `trough`, and the units that load most
#'   on the common cycle (`cycle_leaders`) and on the common output trend (`trend_leaders`).
#' @examples
#' fit <- output_gap(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date,
#'   subset(us_macro, date >= "1990-01-01" & date < "2020-01-01"),
#'   seed = 1
#' )
#' summary(fit)
#' @name gap-methods
NULL

#' @rdname gap-methods
#' @export
print.regcycle_gap <- function(x, ...) {
  writeLines(format_gap(current_fit(x)))
  invisible(x)
}

format_gap <- function(fit) {
  panel <- fit$panel
  anchor <- unit_text(fit$anchor)
  modes <- draw_modes(fit)
  fall <- largest_fall(term_draws(fit$run, "gap_centred"))
  c(
    if (is_national(fit)) {
      "Output gap, national model"
    } else {
      sprintf("Output gap from %s units (anchor: %s)", big(length(panel$units)), anchor)
    },
    paste("Sample:", format_sample(panel)),
    paste0("Series: ", toString(panel$series), "; volatility: ", fit$settings$volatility),
    sprintf(
      "Largest fall in the gap: %.1f points (sd %.1f), %s to %s",
      mean(fall$draws), stats::sd(fall$draws),
      panel_label(panel, fall$peak), panel_label(panel, fall$trough)
    ),
    if (max(modes) > 1) {
      shares <- sprintf("%.1f%%", 100 * tabulate(modes) / length(modes))
      paste0("Modes: ", max(modes), ", with ", paste(shares, collapse = ", "), " of the draws")
    },
    format_run(fit$run),
    format_findings(fit)
  )
}

#' @rdname gap-methods
#' @export
summary.regcycle_gap <- function(object, conf.level = 0.9, ...) {
  check_no_dots(...)
  fit <- with_findings(current_fit(object))
  parameters <- tidy(fit, conf.level = check_level(conf.level))
  if (!is_national(fit)) parameters <- over_units(parameters)
  structure(
    list(heading = format_gap(fit), parameters = parameters, modes = gap_modes(fit)),
    class = "regcycle_gap_summary"
  )
}

#' @export
print.regcycle_gap_summary <- function(x, ...) {
  national <- "unit" %in% names(x$parameters)
  writeLines(x$heading)
  title <- if (national) "Parameters:" else "Posterior means, over the units:"
  print_titled(title, x$parameters, ...)
  if (nrow(x$modes) > 1) print_titled("Modes:", x$modes, ...)
  invisible(x)
}
