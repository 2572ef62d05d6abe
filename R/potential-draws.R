#' Posterior draws of a path
#'
#' Gives every draw of one series' trend or cycle, for questions that an interval at each date does
#' not answer: the probability that a gap has narrowed, or that one region's is below another's.
#' Draws with the same number belong together, across periods, units and calls. Their means are the
#' estimates of [components()][trend-cycle].
#'
#' @param fit A fit from [potential_output()].
#' @param series A string: the name of one of the fit's series, or `"output"` or `"unemployment"`.
#' @param component A string: `"cycle"`, `"trend"`, `"observed"` or, for output, `"growth"`.
#' @param by A string: `"aggregate"`, `"unit"` or `"relative"`, as in [components()][trend-cycle].
#' @param units A vector of the labels of the units that are wanted, or `NULL` for all. A large
#'   panel has too many draws to give at once.
#' @param groups,frequency,scale As in [components()][trend-cycle].
#' @return A tibble with `.draw`, `time`, `unit` and `value`.
#' @examples
#' fit <- potential_output(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date, subset(us_macro, date >= "1995-01-01"),
#'   seed = 1
#' )
#' gaps <- path_draws(fit, "output", "cycle")
#' # The probability that the gap was lower in 2011 Q1 than in 2003 Q1
#' with(gaps, mean(value[time == "2011-01-01"] < value[time == "2003-01-01"]))
#' @export
path_draws <- function(fit, series = "output", component = "cycle", by = "aggregate", units = NULL,
                       groups = NULL, frequency = NULL, scale = "log") {
  call <- environment()
  fit <- check_fit(fit, "regcycle_potential", "potential_output()")
  names <- fit$panel$series
  roles <- series_kinds(fit$panel)[seq_len(fit$panel$responses)]
  series <- check_choice(series, union(names, roles))
  position <- match(series, names, nomatch = match(series, roles))
  parts <- c("observed", "trend", "cycle", if (position == 1) "growth")
  part <- match(check_choice(component, parts), parts)
  if (!is.null(units) && !is.null(groups)) {
    stop_input("Give {.arg units} or {.arg groups}, not both.")
  }
  options <- path_options(potential_model()$options, mget(c("by", "groups", "frequency", "scale")))
  view <- path_request(fit, c(options, list(units = units)), call)
  count <- draw_count(fit)
  cells <- view$request$periods * length(view$units)
  # A row takes a quarter of the room of one of components().
  check_paths_size(fit, view, count * cells / 4, call)
  view$request$positions <- (part - 1) * length(names) + as.double(position)
  values <- nan_to_na(read_paths(fit, view$request, call)$draws)
  times <- panel_time(view$panel, seq_len(view$request$periods))
  tibble::tibble(
    .draw = rep(seq_len(count), cells), time = rep(rep(times, each = count), length(view$units)),
    unit = rep(unit_labels(view$panel, view$units), each = count * length(times)), value = values
  )
}
