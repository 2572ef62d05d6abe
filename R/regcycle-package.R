#' regcycle: measure national and regional business cycles
#'
#' The models share one grammar, `response ~ time | unit`: [potential_output()], [hp_filter()],
#' [output_gap()], and [recession_clusters()] with [recession_regimes()]. Start with
#' `vignette("regcycle")`. [input] describes the data that they take, and [sampling] how the
#' Bayesian models are run.
#'
#' @section Conditions:
#' Errors inherit from `regcycle_error`, warnings from `regcycle_warning` and messages from
#' `regcycle_message`. Bad input, or input past a limit, is `regcycle_error_input`. A fit keeps its
#' warnings and messages, and [findings()] lists every kind.
#'
#' @section Options:
#' * `regcycle.threads`: the threads used when `threads = NULL`; 2 by default.
#' * `regcycle.max_memory`: the most memory, in bytes, that making or reading a fit may be
#'   estimated to need; 4e9 by default.
#' * `regcycle.max_file_size`: see [read_series()].
#' * `regcycle.fred_api_url`, `regcycle.fred_url` and `regcycle.fred_pause`: see [fred_series()].
#'
#' @useDynLib regcycle, .registration = TRUE
#' @importFrom rlang %||% .data caller_env
#' @importFrom stats as.ts coef fitted nobs residuals simulate update
#' @keywords internal
"_PACKAGE"
