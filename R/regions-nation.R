# The nation that regions are given: the user's own fit, an official gap, or the units' aggregate.
#
# A fit of regions has
#   national    a fit of one economy: the user's, or else that of the units' aggregate
#   completion  the latter, if the user's lacks a series that the units have and add up in
#   prior$regions, a list of
#     adds_up   do the units make up the nation?
#     official  an official gap as Rust reads it, or NULL
#     theta     each series' mean responses to the nation's cycle and to its lag
#     nation    the nation's mean paths, given which the regions' parameters are drawn
#     targets   the most periods that the beliefs about any one unit span

is_regional <- function(fit) {
  !is.null(fit$prior$regions)
}

# NULL, a fit of one economy, or a panel of an official gap.
check_national <- function(x, call) {
  if (is.null(x) || inherits(x, "regcycle_official")) return(x)
  if (inherits(x, c("data.frame", "ts", "zoo"))) return(read_official(x, call))
  if (!inherits(x, "regcycle_potential")) {
    stop_argument(x, "national", "a fit from potential_output(), or a table of time and gap", call)
  }
  x <- current_fit(x, call)
  if (length(x$weights) > 1 || is_regional(x)) {
    stop_input(
      c(
        "{.arg national} must be a fit of one economy, not of regions.",
        i = "Fit the nation's own series, without {.code | unit} in the formula."
      ),
      call = call
    )
  }
  if (subperiods(x) * x$panel$frequency < 3) {
    stop_input(
      c(
        "{.arg national} has the annual model of an earlier version, which has no quarters.",
        i = "Fit it again with {.fn update}."
      ),
      call = call
    )
  }
  x
}

read_official <- function(x, call) {
  read <- function() {
    if (!is.data.frame(x)) return(as_panel(x, call = NULL))
    table <- input_table(x, NULL, "national")
    if (!"value" %in% names(table)) names(table)[tolower(names(table)) == "gap"] <- "value"
    as_panel(benchmark_formula(table, NULL, NULL, "national"), table, call = NULL)
  }
  panel <- tryCatch(read(), regcycle_error_input = function(error) {
    stop_input("{.arg national} cannot be read as an official gap.", parent = error, call = call)
  })
  if (length(panel$values) > nrow(panel$values)) {
    stop_input("{.arg national} must hold one gap, but has several series or units.", call = call)
  }
  beyond <- which(abs(panel$values) > deepest_collapse)
  if (length(beyond) > 0) {
    stop_input(
      c(
        "{.arg national} is {signif(panel$values[[beyond[[1]]]], 4)} in
         {panel_label(panel, beyond[[1]])}, which is no output gap.",
        i = "A table gives the gap in percent of potential. To use the nation's output, fit it with
             {.fn potential_output} and give that fit."
      ),
      call = call
    )
  }
  structure(new_panel(panel$values, "gap", NULL, panel$calendar), class = "regcycle_official")
}

# The user's fit of the nation, or NULL.
given_nation <- function(fit) {
  national <- fit$settings[["national"]]
  if (inherits(national, "regcycle_fit")) national
}

# Those of `national` and `completion` that a fit has.
national_economies <- function(fit) {
  Filter(length, list(fit$national, fit$completion))
}

given_official <- function(fit) {
  national <- fit$settings[["national"]]
  if (inherits(national, "regcycle_official")) unclass(national)
}

# Where the panel's `each` subperiods lie among those of `other`, which has `its` subperiods: the
# `first` of the latter that the panel covers, and the `step` by which the panel's advance.
align_periods <- function(panel, each, other, its, call) {
  size <- other$calendar$step / its
  place <- c(panel$calendar$start - other$calendar$start, panel$calendar$step / each) / size
  whole <- function(x) abs(x - round(x)) < 1e-6
  divides <- whole(place[[2]]) && whole(place[[1]]) ||
    whole(1 / place[[2]]) && whole(place[[1]] / place[[2]])
  if (panel$calendar$kind != other$calendar$kind || !divides) {
    stop_input(
      "The periods of {.arg national}, such as {panel_label(other, 1)}, do not fit those of the
       data, such as {panel_label(panel, 1)}.",
      call = call
    )
  }
  list(first = round(place[[1]], 6) + 1, step = place[[2]])
}

stop_uncovered <- function(panel, rows, call) {
  stop_input(
    c(
      "{.arg national} does not cover {first_few(panel_label(panel, rows))}.",
      i = "The data run from {panel_label(panel, 1)} to {last_label(panel)}. Give a nation that
           covers all of that, or leave those periods out."
    ),
    call = call
  )
}

# As align_periods(), for the regions of `fit` and a fit of one `economy` that covers them.
align_economy <- function(fit, economy, call = NULL) {
  panel <- fit$panel
  if (economy$panel$frequency < panel$frequency) {
    stop_input(
      c(
        "{.arg national} is {frequency_name(economy$panel$frequency)}, but the data are
         {frequency_name(panel$frequency)}.",
        i = "The nation's table must have the regions' frequency, or a higher one."
      ),
      call = call
    )
  }
  place <- align_periods(panel, subperiods(fit), economy$panel, subperiods(economy), call)
  size <- subperiods(fit) * place$step
  starts <- place$first + size * (seq_len(nrow(panel$values)) - 1)
  outside <- starts < 1 | starts + size - 1 > subperiods(economy) * nrow(economy$panel$values)
  if (any(outside)) stop_uncovered(panel, which(outside), call)
  lapply(place, round)
}

# The official gap as means over windows of the model's periods, from period 0.
place_official <- function(fit, official, call) {
  place <- align_periods(fit$panel, subperiods(fit), official, 1, call)
  periods <- seq_len(subperiods(fit) * nrow(fit$panel$values))
  within <- seq_len(max(1, round(place$step))) - 1
  rows <- floor(outer(within, place$first + (periods - 1) * place$step, `+`) + 1e-4)
  values <- colMeans(matrix(official$values[replace(rows, rows < 1, NA)], length(within)))
  if (anyNA(values)) {
    stop_uncovered(fit$panel, unique((which(is.na(values)) - 1) %/% subperiods(fit) + 1), call)
  }
  length <- max(1, round(1 / place$step))
  offset <- round((place$first - 1) / place$step) %% length
  values[(periods + offset) %% length != 0 | periods < length] <- NA
  list(is_gap = TRUE, length = length, offset = offset, values = c(NA, values))
}

# For each of the panel's series, its position among those of a fit of one `economy`, or NA.
national_series <- function(panel, economy) {
  role <- function(panel) {
    kinds <- series_kinds(panel)
    ifelse(kinds == "indicator", paste("indicator", panel$series), kinds)
  }
  match(role(panel), role(economy$panel))
}

# What a new fit of regions knows of its nation before anything is sampled.
plan_regions <- function(fit, call) {
  national <- given_nation(fit)
  official <- given_official(fit)
  if (!is.null(national)) align_economy(fit, national, call)
  several <- length(fit$weights) > 1
  adds_up <- several && fit$settings$adds_up %||% (is.null(national) || grows_as_nation(fit))
  if (!is.null(official) && !adds_up) {
    stop_input(
      c(
        "An official gap as {.arg national} needs two or more units that add up to it.",
        i = "Add the rest of the country as a unit, or give a fit from {.fn potential_output}."
      ),
      call = call
    )
  }
  if (!is.null(national) && !adds_up) check_national_series(fit$panel, national, call)
  list(adds_up = adds_up, official = if (!is.null(official)) place_official(fit, official, call))
}

# Units that make up the nation supply what its fit lacks. An indicator can do without.
check_national_series <- function(panel, national, call) {
  lacking <- is.na(national_series(panel, national)) & series_kinds(panel) != "indicator"
  if (any(lacking)) {
    stop_input(
      c(
        "The data have {series_kinds(panel)[lacking]}, but {.arg national} has none.",
        i = "Fit the nation with the same series as the regions."
      ),
      call = call
    )
  }
}

# The nation as it could have been fitted when the `panel` ended.
earlier_nation <- function(national, panel, sampling, call) {
  place <- align_periods(panel, 1, national$panel, 1, call)
  rows <- floor(place$first - 1 + nrow(panel$values) * place$step + 1e-6)
  if (rows < 1 || rows >= nrow(national$panel$values)) return(national)
  own <- utils::modifyList(sampling, stored_sampling(national), keep.null = TRUE)
  refit_potential(national, panel_head(national$panel, rows), own, call)
}
