# From the options of components() to a request for paths: whose, over which periods, on what scale.

# A list of the `request` that Rust reads; the `panel` that labels its periods and units; the
# positions of those `units`, NA for the aggregate; and for each of them its `members` in the fit.
# Besides the user's choices, `by` may be "nation".
path_request <- function(fit, options, call, horizon = 0L, seed = fit$run$seed) {
  scale <- check_choice(options$scale %||% "log", c("log", "level", "growth"), "scale", call)
  columns <- path_columns(fit, options, scale, call)
  periods <- path_periods(fit$panel, options$frequency, call)
  if (horizon > 0) periods[c("first", "periods")] <- list(nrow(fit$panel$values) + 1L, horizon)
  request <- c(periods[c("first", "periods", "length")], columns$request, list(
    scale = scale, level = options$conf.level %||% 0.9, horizon = horizon, seed = seed
  ))
  request$labour_share <- options$labour_share
  panel <- replace(fit$panel, "calendar", list(periods$calendar))
  panel$frequency <- periods$calendar$frequency
  if (!is.null(columns$labels)) panel$units <- columns$labels
  list(request = request, panel = panel, units = columns$units, members = columns$members)
}

path_columns <- function(fit, options, scale, call) {
  all <- seq_along(fit$weights)
  relative <- options$by == "relative"
  if (relative) check_relative(fit, scale, call)
  columns <- function(kind, members, units = seq_along(members), labels = NULL) {
    sets <- if (kind == "sets") lapply(members, unit_set, fit, scale, call)
    request <- list(columns = kind, sets = unname(sets), relative = relative)
    list(request = request, members = members, units = units, labels = labels)
  }
  if (options$by == "nation") return(columns("nation", list(all), NA_integer_))
  if (!is.null(options$groups)) {
    members <- group_members(fit, options$groups, call)
    return(columns("sets", members, labels = names(members)))
  }
  if (!is.null(options[["units"]])) {
    units <- unit_positions(fit$panel, options[["units"]], "`units`", call)
    return(columns("sets", as.list(units), units))
  }
  if (options$by != "aggregate" || length(all) == 1) return(columns("units", as.list(all)))
  columns(if (scale == "log") "aggregate" else "sets", list(all), NA_integer_)
}

check_relative <- function(fit, scale, call) {
  if (length(fit$weights) == 1 && !is_regional(fit)) {
    stop_input(
      c(
        "{.code by = \"relative\"} needs a nation, but the fit has one economy alone.",
        i = "Give a fit of the nation as {.arg national}."
      ),
      call = call
    )
  }
  if (scale == "level") {
    stop_input("{.code by = \"relative\"} is in points, so it has no levels.", call = call)
  }
}

# A named list of each group's positions in the panel.
group_members <- function(fit, groups, call) {
  if (!rlang::is_bare_list(groups) || !has_distinct_names(groups)) {
    wanted <- "a list of units with a different name for each group, such as list(West = c(...))"
    stop_argument(groups, "groups", wanted, call)
  }
  Map(function(units, name) {
    members <- unit_positions(fit$panel, units, paste("The group", quoted(name)), call)
    if (length(members) > 1 && sum(fit$weights[members]) == 0) {
      stop_input("The group {quoted(name)} has a weight of zero.", call = call)
    }
    members
  }, groups, names(groups))
}

# `what` names the labels in a message.
unit_positions <- function(panel, labels, what, call) {
  if (is.null(panel$units)) stop_input("{what} names units, but the fit has none.", call = call)
  if (!is.atomic(labels) || length(labels) == 0) {
    stop_input("{what} must hold labels of units, not {describe(labels)}.", call = call)
  }
  positions <- match(unit_text(labels), unit_text(panel$units))
  odd <- is.na(positions) | duplicated(positions)
  if (any(odd)) {
    stop_input(
      c(
        "{what} names {first_few(labels[odd], quote = TRUE)}, which the fit lacks or which is named
         twice.",
        i = "Its units are {first_few(panel$units, quote = TRUE)}."
      ),
      call = call
    )
  }
  positions
}

# Levels are summed, unless the user's weights show that output is not in one currency.
unit_set <- function(members, fit, scale, call) {
  inside <- as.double(seq_along(fit$weights) %in% members)
  weights <- if (length(members) == 1) inside else inside * fit$weights / sum(fit$weights[members])
  summed <- scale != "level" || length(members) == 1 || has_one_currency(fit)
  list(weights = unname(weights), level_weights = unname(if (summed) inside else weights))
}

has_one_currency <- function(fit) {
  if (is.null(fit$panel$weights)) return(TRUE)
  logs <- colMeans(series_matrix(fit$panel, 1), na.rm = TRUE)
  shares <- exp((logs - max(logs)) / 100)
  isTRUE(sum(abs(shares / sum(shares) - fit$weights)) < 0.2)
}

# The `first` row, how many `periods` follow, their `length` in rows, and their `calendar`.
path_periods <- function(panel, frequency, call) {
  rows <- nrow(panel$values)
  length <- if (is.null(frequency)) 1 else panel$frequency / check_frequency(frequency, call = call)
  if (length == 1) return(list(first = 1L, periods = rows, length = 1L, calendar = panel$calendar))
  if (length != round(length)) {
    stop_input(
      "{.arg frequency} is {frequency}, which does not divide the data's, {panel$frequency}.",
      call = call
    )
  }
  # Fiscal years of output are the years of the result too.
  window <- series_window(panel, 1)
  if (window$length != length) window <- calendar_window(panel, length)
  whole <- whole_windows(panel, window)
  calendar <- window_calendar(panel, window)
  name <- window_name(panel, window) # nolint: object_usage.
  if (!any(whole)) stop_input("The sample has no whole {name}.", call = call)
  if (!all(whole)) {
    inform_regcycle(
      "Left out {calendar_label(calendar, which(!whole))}, which the sample covers only in part.",
      "incomplete"
    )
  }
  calendar$start <- calendar$start + calendar$step * !whole[[1]]
  first <- 1L + (length - window$offset) %% length
  list(first = first, periods = sum(whole), length = length, calendar = calendar)
}

# A logical array like the panel's values, for each of the view's periods and units: does it hold
# in all that they cover?
in_all <- function(x, view) {
  request <- view$request
  size <- dim(x)
  if (request$columns != "units") {
    each <- function(members) apply(x[, members, , drop = FALSE], c(1, 3), all)
    x <- array(unlist(lapply(view$members, each)), c(size[-2], length(view$members)))
    x <- aperm(x, c(1, 3, 2))
  }
  if (request$length == 1) return(x)
  rows <- request$first - 1 + seq_len(request$length * request$periods)
  colSums(!array(x[rows, , ], c(request$length, request$periods, dim(x)[2:3]))) == 0
}
