# Okun's coefficient: the generic, its direction, and how it is named and printed.

#' Okun's coefficient
#'
#' How far one gap moves with the other. The filters and the models report it in opposite directions
#' by default, as their papers do. `response` chooses the direction, and the result prints it.
#'
#' | `response` | the coefficient | in the US | is the default for |
#' |---|---|---|---|
#' | `"output"` | output gap per point of unemployment gap | about -2 | the filters |
#' | `"unemployment"` | unemployment gap per point of output gap | about -0.5 | the models |
#'
#' For a filter, each direction is a regression of its own. One is the reciprocal of the other only
#' if the cycles are perfectly correlated. In the models unemployment responds to the cycle, and the
#' other direction is the reciprocal of that response. A reciprocal has long tails, so its
#' `estimate` and `std.error` are always the posterior median and the scaled median absolute
#' deviation.
#'
#' A filter takes any two series, and the slope of one cycle on the other is Okun's coefficient only
#' if one of them is unemployment. `print()`, `summary()` and the plot call it so if its own
#' name says that it is, as `unemployment`, `UNRATE` and `u` do.
#'
#' @param fit A fit from [potential_output()], [output_gap()] or any filter.
#' @param ... Passed to the method, each of which takes `response`: see
#'   [okun.regcycle_potential()], [okun.regcycle_gap()], [okun.regcycle_hp()] and [filter-methods].
#' @return A tibble with one row per unit: `unit`, `response`, `estimate`, `std.error`, `conf.low`,
#'   `conf.high` and `regressor`. The estimate is in points of the `response`'s gap per point of the
#'   `regressor`'s.
#' @examples
#' us <- subset(us_macro, date < "2020-01-01")
#' fit <- hp_filter(cbind(output = 100 * log(gdp), unemployment) ~ date, us, smoothness = 0.8)
#' okun(fit)
#' okun(fit, response = "unemployment")
#' @export
okun <- function(fit, ...) {
  UseMethod("okun")
}

#' @export
okun.default <- function(fit, ...) {
  stop_no_method(fit, "okun")
}

check_two_series <- function(panel, call) {
  if (length(panel$series) < 2) {
    stop_input(
      c(
        "Okun's coefficient needs two series, but the fit has only {.code {panel$series}}.",
        i = "Fit {.code cbind(output, unemployment) ~ time}."
      ),
      call = call
    )
  }
}

# The positions of the response and the regressor among the first two series. "output" and
# "unemployment" stand for those in that order, unless the first is named as unemployment.
okun_direction <- function(panel, response, default, call) {
  series <- panel$series[1:2]
  roles <- c("output", "unemployment")
  if (identical(names_unemployment(series), c(TRUE, FALSE))) roles <- rev(roles)
  response <- check_choice(response %||% series[[default]], union(series, roles), "response", call)
  position <- (match(response, c(series, roles)) - 1) %% 2 + 1
  c(position, 3 - position)
}

names_unemployment <- function(series) {
  words <- "unemp|unrate|jobless|^u$|^u_?r(ate)?$|^une_|\\bparo\\b|desemp|chomage|arbeitslos|disocc"
  grepl(words, plain_letters(series)) | grepl("^[A-Z]{2}UR$", series)
}

# What a filter's slope may be called.
okun_name <- function(series) {
  if (sum(names_unemployment(series)) == 1) "Okun's coefficient" else "Slope of the cycles"
}

# `estimates` is a table of them and their intervals. `modelled` says that the series are output and
# unemployment, whatever their names.
new_okun <- function(panel, units, direction, estimates, modelled = FALSE) {
  series <- panel$series[direction]
  table <- tibble::tibble(unit = units, response = series[[1]], estimates, regressor = series[[2]])
  name <- if (modelled) "Okun's coefficient" else okun_name(series)
  tibble::new_tibble(table, name = name, class = "regcycle_okun")
}

okun_from_draws <- function(fit, level, robust, response, call = caller_env()) {
  level <- check_level(level, call)
  robust <- check_flag(robust, call = call)
  direction <- okun_direction(fit$panel, response, 2, call)
  draws <- parameter_draws(fit, "theta1") + parameter_draws(fit, "theta2")
  reversed <- direction[[1]] == 1
  estimates <- estimate_columns(if (reversed) 1 / draws else draws, level, robust || reversed)
  new_okun(fit$panel, unit_labels(fit$panel), direction, estimates, modelled = TRUE)
}

# For a filter's summary(), which leaves it out where it is undefined, as for one series.
okun_if_defined <- function(fit, level) {
  tryCatch(okun(fit, conf.level = level), regcycle_error_input = function(error) NULL)
}

# Prints a summary's table, if it has one.
print_okun <- function(table, level, ...) {
  if (is.null(table)) return(invisible())
  title <- sprintf("%s, with %s intervals:", okun_titles(table), percent(level))
  print_titled(title, tibble::as_tibble(table)[setdiff(names(table), "regressor")], ...)
}

# One for each direction in the table, which may join those of several fits.
okun_titles <- function(table) {
  pairs <- unique(Map(c, table[["response"]], table[["regressor"]]))
  # The table's own name is that of its first fit.
  names <- replace(vapply(pairs, okun_name, ""), 1, attr(table, "name") %||% "Slope")
  series <- function(k) vapply(pairs, `[[`, "", k)
  sprintf("%s: points of `%s` per point of `%s`", names, series(1), series(2))
}

#' @export
print.regcycle_okun <- function(x, ...) {
  writeLines(okun_titles(x))
  NextMethod()
}
