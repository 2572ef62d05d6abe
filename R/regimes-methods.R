#' Methods for recession fits
#'
#' These work on fits from [recession_clusters()] and [recession_regimes()], as do those in
#' [sampled-methods].
#'
#' @param x,object A recession fit.
#' @param component `"recession"` for each unit's smoothed probability of recession, `"regimes"` for
#'   those of a cluster fit's shared regimes, or `"fitted"`, `"residual"` or `"observed"` growth.
#'   `NULL` means `"regimes"` for a cluster fit and `"recession"` otherwise.
#' @param nsim Whole number: how many panels to simulate.
#' @param seed Whole number, or `NULL` to draw one from R's stream, so that [set.seed()] works.
#' @param ... Must be empty.
#' @return
#' * `augment()`: the input rows in their order, with `.fitted` (the posterior mean of the unit's
#'   mean growth in that period), `.resid` (growth as given, before clipping, less `.fitted`),
#'   `.recession` (the unit's smoothed probability of recession) and `.clipped` (`TRUE` or `FALSE`).
#' * `fitted()`, `residuals()`: `.fitted` and `.resid` as vectors.
#' * `as.ts()`: a `ts` with a column for each unit or regime.
#' * `simulate()`: a tibble of `sim`, `time`, `unit`, growth under its own name, and `.recession`
#'   (`TRUE` or `FALSE`). Each panel is a new history over the same periods, with no missing values:
#'   it takes the parameters and memberships of one posterior draw, with new regimes and shocks. A
#'   drifting trend keeps that draw's path.
#' * `summary()`: a list of the tables that it prints: `parameters`, `transitions`, `episodes` and,
#'   for a cluster fit, `membership` and `coefficients`.
#' @examples
#' jobs <- subset(us_sectors, date >= "1990-01-01")
#' fit <- recession_clusters(
#'   growth ~ date | sector, jobs, clusters = 0, trend = "drifting", seed = 1
#' )
#' summary(fit)
#' subset(augment(fit), .clipped)
#' window(as.ts(fit), 2007, 2010)
#' simulate(fit, nsim = 2, seed = 1)
#' @name recession-methods
NULL

#' @rdname recession-methods
#' @export
augment.regcycle_recession <- function(x, ...) {
  check_no_dots(...)
  fit <- current_fit(x)
  check_rows(length(fit$growth))
  rows <- panel_rows(fit$panel)
  cells <- cbind(rows$period, rows$unit)
  observed <- growth_matrix(fit$panel)[cells]
  table <- rows$data
  table$.fitted <- fit$paths$fitted[cells]
  table$.resid <- observed - table$.fitted
  table$.recession <- fit$paths$unit_smoothed[cells]
  table$.clipped <- !is.na(observed) & observed != fit$growth[cells]
  table
}

#' @rdname recession-methods
#' @export
fitted.regcycle_recession <- function(object, ...) {
  check_no_dots(...)
  augment(object)$.fitted
}

#' @rdname recession-methods
#' @export
residuals.regcycle_recession <- function(object, ...) {
  check_no_dots(...)
  augment(object)$.resid
}

#' @rdname recession-methods
#' @export
as.ts.regcycle_recession <- function(x, component = NULL, ...) {
  check_no_dots(...)
  fit <- current_fit(x)
  choices <- c(
    if (inherits(fit, "regcycle_clusters")) "regimes", "recession", "fitted", "residual", "observed"
  )
  component <- check_choice(component %||% choices[[1]], choices, arg = "component")
  check_memory(3 * length(fit$growth), "result", environment())
  values <- switch(component,
    regimes = fit$paths$regime_smoothed,
    recession = fit$paths$unit_smoothed,
    fitted = fit$paths$fitted,
    residual = growth_matrix(fit$panel) - fit$paths$fitted,
    observed = growth_matrix(fit$panel)
  )
  shared <- component == "regimes"
  colnames(values) <- if (shared) regime_names(fit_clusters(fit)) else unit_labels(fit$panel)
  panel_ts(fit$panel, if (ncol(values) == 1) c(values) else values)
}

#' @rdname recession-methods
#' @export
summary.regcycle_recession <- function(object, ...) {
  check_no_dots(...)
  fit <- current_fit(object)
  tables <- list(
    heading = format_recession(fit),
    parameters = tidy(fit), transitions = transitions(fit), episodes = episodes(fit)
  )
  if (fit_clusters(fit) > 0) {
    tables$membership <- cluster_membership(fit)
    tables$coefficients <- tidy(fit, "membership")
  }
  structure(tables, class = "regcycle_recession_summary")
}

#' @export
print.regcycle_recession_summary <- function(x, ...) {
  writeLines(x$heading)
  growth <- x$parameters[x$parameters$term %in% c("mu0", "mu1", "sigma2"), ]
  print_titled("Parameters:", growth, ...)
  print_titled("Transitions:", x$transitions[x$transitions$estimate > 0, ], ...)
  print_titled("Membership coefficients:", x$coefficients, ...)
  print_titled("Episodes, newest first:", newest_first(x$episodes), ...)
  invisible(x)
}
