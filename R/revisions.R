#' How are the estimates revised as data arrive?
#'
#' Fits the model again as it could have been fitted at each earlier date. Nothing from later dates
#' enters: `lambda`, weights, the anchor and clipping are worked out from each sample alone, and no
#' sample starts from another's draws. Each uses the fit's settings and seed.
#'
#' By default the samples are the fit's own data, cut short. That shows the revisions caused by new
#' periods, but not those of the statistical agencies, for which give `vintages`. A response that
#' you computed from the whole sample, even in the formula as in `scale(x)`, is cut and not computed
#' again.
#'
#' Vintages run one after another, or on the workers of a future plan; see [sampling].
#'
#' @section Vintages:
#' `vintages` takes three forms.
#' * A data frame like the fit's with one more column, `vintage`, that holds the date of each
#'   release.
#' * An archive that has a row only where a value is new or has changed, as from ALFRED and fredr.
#'   With `realtime_start` and `realtime_end`, a release is the rows in force on its day. With only
#'   `realtime_start` or `vintage`, each value is carried on until it changes, and a message says
#'   so. A table is taken for such an archive if it never repeats a row's values, and some release
#'   has under half the rows of an earlier one.
#' * A list of data sets like the fit's. If their last periods are not in order, they are sorted,
#'   with a message.
#'
#' A warning names any vintage that has under half the values of an earlier one.
#'
#' @param fit A fit from any of the package's models.
#' @param from,to Dates in any form that [input] accepts: the last period of the first and of the
#'   last sample. `to` is the end of the data by default. With `vintages`, both may be left out.
#' @param every Whole number: the periods between samples. The last sample is always included.
#' @param vintages Data as they were published, as from [fred_vintages()], or `NULL`; see Vintages.
#' @param reference For an output gap, as in [components()][trend-cycle]; it must lie within the
#'   first sample.
#' @param folder A path, or `NULL`. Each finished vintage is saved there, and a later call reuses
#'   those with the same data, settings, seed and version of regcycle.
#' @inheritParams sampling
#' @return A tibble of class `regcycle_revisions`, which has [summary()][summary.regcycle_revisions]
#'   and `autoplot()` methods:
#' * `vintage`: the last period used.
#' * `time`, `unit`: what is estimated. `unit` is `NA` for an aggregate.
#' * `estimate`: the first series' cycle, or the probability of (national) recession.
#' * `release`, with `vintages` only: your own label for the release.
#'
#' A warning names any vintages that did not converge. Another names those that cannot be fitted, as
#' when a sample is still too short, and they are left out.
#' @examples
#' fit <- hp_filter(100 * log(gdp) ~ date, subset(us_macro, date < "2020-01-01"))
#' history <- revisions(fit, from = "2000Q1")
#' subset(history, time == "2007-10-01")
#' summary(history)
#' @export
revisions <- function(fit, from = NULL, to = NULL, every = 1, vintages = NULL, reference = NULL,
                      folder = NULL, threads = NULL, progress = interactive()) {
  call <- environment()
  fit <- check_fit(fit, "regcycle_fit", "one of regcycle's models")
  every <- check_count(every)
  threads <- check_threads(threads)
  progress <- check_flag(progress)
  takes_reference <- function(model) "reference" %in% names(model$options)
  if (!is.null(reference) && !takes_reference(fit_model(fit))) {
    stop_input("{.arg reference} applies only to a fit from {fitters_with(takes_reference)}.")
  }
  fit <- settle_settings(fit, parent.frame(), call)
  samples <- if (is.null(vintages)) {
    expanding_samples(fit$panel, from, to, every, call)
  } else {
    published_samples(fit, vintages, from, to, every, parent.frame(), call)
  }
  if (!is.null(reference)) reference_periods(samples$panels[[1]], reference, call)
  model <- structure(fit[c("format", "settings")], class = class(fit))
  pieces <- lapply(samples$panels, function(panel) {
    list(model = model, panel = panel, sampling = stored_sampling(fit), reference = reference)
  })
  results <- run_pieces(pieces, run_vintages, "Vintages", threads, progress, folder, batch = 1)
  fitted <- !vapply(results, inherits, NA, "error")
  labels <- vapply(samples$panels, last_label, "")
  report_unfitted(labels[!fitted], results[!fitted], any(fitted), call)
  samples <- lapply(samples, `[`, fitted)
  results <- results[fitted]
  labels <- labels[fitted]
  warn_vintages(labels[!vapply(results, `[[`, NA, "converged")])
  new_revisions(fit, samples, lapply(results, `[[`, "estimates"))
}

# Each result is a list of `estimates` and `converged`, or the error that the sample's data caused.
run_vintages <- function(pieces, threads) {
  # The methods that read a fit take their threads from this option.
  rlang::local_options(regcycle.threads = threads)
  lapply(pieces, function(piece) {
    sampling <- if (!is.null(piece$sampling)) rlang::exec(mcmc_sampling, !!!piece$sampling)
    fit <- tryCatch(
      refit(piece$model, piece$panel, sampling, call = NULL),
      regcycle_error_input = identity, regcycle_error_numerical = identity
    )
    if (inherits(fit, "regcycle_error_limit")) stop(fit)
    if (inherits(fit, "error")) return(simpleError(conditionMessage(fit)))
    list(
      estimates = vintage_estimates(fit, piece$reference),
      converged = fit$run$converged %||% TRUE
    )
  })
}

report_unfitted <- function(labels, errors, others, call) {
  if (length(labels) == 0) return(invisible())
  cause <- c(x = "{labels[[1]]}: {conditionMessage(errors[[1]])}")
  if (!others) stop_input(c("No vintage can be fitted.", cause), call = call)
  warn_regcycle(
    c("{length(labels)} vintage{?s} cannot be fitted, and {?is/are} left out: {first_few(labels)}.",
      cause),
    "vintages"
  )
}

vintage_estimates <- function(fit, reference = NULL) {
  options <- if (!is.null(reference)) list(reference = reference)
  fit_model(fit)$tracked(fit, as.list(options), quote(revisions()))
}

warn_vintages <- function(labels) {
  if (length(labels) > 0) {
    warn_regcycle(
      c(
        "{length(labels)} vintage{?s} did not converge: {first_few(labels)}.",
        i = "Refit with more {.arg draws} or a larger {.arg thin}, or start from a later date."
      ),
      "convergence"
    )
  }
}

new_revisions <- function(fit, samples, estimates) {
  rows <- vapply(estimates, nrow, 0L)
  ends <- lapply(samples$panels, function(panel) panel_time(panel, nrow(panel$values)))
  gather <- function(parts) do.call(c, unname(parts))
  columns <- list(
    vintage = rep(gather(ends), rows),
    time = gather(lapply(estimates, `[[`, "time")),
    unit = gather(lapply(estimates, `[[`, "unit")),
    estimate = gather(lapply(estimates, `[[`, "estimate"))
  )
  columns$release <- rep(samples$releases, if (!is.null(samples$releases)) rows else 0)
  tibble::new_tibble(
    columns,
    measure = fit_model(fit)$measure,
    calendar = fit$panel$calendar, nrow = sum(rows), class = "regcycle_revisions"
  )
}
