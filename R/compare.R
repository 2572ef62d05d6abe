#' Compare methods side by side
#'
#' Lines up the gaps, or the probabilities of recession, from several fits, with or without a
#' benchmark such as CBO's gap or the NBER's dates. [summary()][summary.regcycle_comparison] scores
#' them and [autoplot()][autoplot.regcycle_comparison] draws them.
#'
#' The fits must all give gaps or all give probabilities, and have one frequency. A gap is the cycle
#' of a fit's first series. Gaps that differ in size by a factor of over 25 draw a warning, as one
#' is then probably in logs and another in 100 logs.
#'
#' @section Real time:
#' A fit gives estimates in hindsight, from its whole sample, unless it is a one-sided [hp_filter()]
#' that takes no setting from later data. A result of [revisions()] gives each period's first
#' estimate, as [its summary][summary.regcycle_revisions] defines it, so with `every = 4` it has
#' every fourth period only.
#'
#' Some methods have no estimate for the latest periods, such as the Baxter-King filter. Their first
#' estimate of a period uses later data, and is not a real-time one. It is kept, at the period that
#' it estimates. A warning, the printed tables and the chart say how late it came.
#'
#' @section Panels:
#' A filter gives a cycle for each unit, whereas a model of the whole panel gives the aggregate's,
#' with `unit` `NA`. The two are never paired. Either ask for the model's units with `by = "unit"`,
#' or filter the aggregate series. Units are matched by their labels.
#'
#' @section Benchmarks:
#' * **Values**: a `ts`, `zoo` or `xts`, or a data frame with a column of times in any form that
#'   [input] accepts, a column of values and perhaps one of units. Where the columns could be read
#'   in several ways, name them `time`, `value` and `unit`. Beside probabilities, the values are 1
#'   in a recession and 0 otherwise. Gaps may have a benchmark of lower frequency, such as the IMF's
#'   annual one: they are then scored by their means over complete years (or quarters).
#' * **Peaks and troughs**: a data frame with `peak`, `trough` and perhaps `unit`, like
#'   [us_recessions]. A recession runs from the period after the one that holds its peak to the one
#'   that holds its trough, or to the end if the last trough is `NA`. Every other period counts as
#'   an expansion, so the table must cover the whole sample. Dates without units apply to every
#'   unit. Beside gaps they only shade the chart.
#'
#' @param ... Fits, or results of [revisions()], each with a name of its own; or one named list of
#'   them. A variable given without a name lends its own.
#' @param benchmark A data frame, a time series or `NULL`; see Benchmarks.
#' @param by `NULL` for what each fit gives by default, or the string `"unit"` for each unit's own
#'   estimates; see Panels.
#' @param reference `NULL`, `"sample"`, or one or two dates. For fits from [output_gap()], as in
#'   [components()][trend-cycle]: the periods over which the gap averages zero. That model's own
#'   plots use `"sample"`.
#' @return A tibble of class `regcycle_comparison`, which keeps its benchmark when you select rows:
#' * `model`: the names, as text, in the order given.
#' * `time`, `unit`: what is estimated. `unit` is `NA` for an aggregate or a single series.
#' * `estimate`: the gap or the probability of recession; `NA` where a method has none.
#' @examples
#' us <- subset(us_macro, date >= "1985-01-01" & date < "2020-01-01")
#' cbo <- data.frame(time = us$date, value = 100 * log(us$gdp / us$gdp_potential))
#' usual <- hp_filter(100 * log(gdp) ~ date, us, lambda = 1600)
#' stiff <- hp_filter(100 * log(gdp) ~ date, us, lambda = 100000)
#' summary(compare_fits(usual, stiff, benchmark = cbo))
#'
#' # What the filter said at the time, beside what it says now
#' both <- compare_fits(now = usual, then = revisions(usual, from = "2005Q1"), benchmark = cbo)
#' summary(both)
#' autoplot(both, recessions = us_recessions)
#' @export
compare_fits <- function(..., benchmark = NULL, by = NULL, reference = NULL) {
  call <- environment()
  if (!is.null(by)) by <- check_choice(by, "unit")
  fits <- named_fits(rlang::enquos(...), call)
  if (!is.null(reference) && !any(vapply(fits, has_option, NA, "reference"))) {
    stop_input(
      "{.arg reference} applies only to a fit from
       {fitters_with(function(model) 'reference' %in% names(model$options))}."
    )
  }
  options <- list(by = by, reference = reference)
  entries <- lapply(names(fits), function(name) compared_entry(fits[[name]], name, options, call))
  check_comparable(entries, by, call)
  table <- stack_entries(entries)
  check_models_overlap(table, call)
  unit_names <- unlist(lapply(entries, `[[`, "unit_name"))
  attr(table, "benchmark") <- read_benchmark(benchmark, table, unit_names, call)
  warn_compared_scales(table)
  warn_late_estimates(attr(table, "models"))
  table
}

named_fits <- function(quosures, call) {
  fits <- lapply(quosures, rlang::eval_tidy)
  labels <- rlang::names2(fits)
  if (identical(labels, "") && rlang::is_bare_list(fits[[1]])) {
    fits <- fits[[1]]
    labels <- rlang::names2(fits)
  } else {
    bare <- labels == "" & vapply(quosures, rlang::quo_is_symbol, NA)
    labels[bare] <- vapply(quosures[bare], rlang::as_name, "")
  }
  example <- "Write {.code compare_fits(hp = a, model = b, benchmark = table)}."
  if (length(fits) == 0) stop_input(c("There are no fits to compare.", i = example), call = call)
  for (k in seq_along(fits)) {
    blank <- trim_text(labels[[k]]) == ""
    if (!inherits(fits[[k]], c("regcycle_fit", "regcycle_revisions"))) {
      stop_input(
        c(
          "{if (blank) paste('Argument', k) else quoted(labels[[k]])} must be a fit or a result of
           {.fn revisions}, not {describe(fits[[k]])}.",
          i = example
        ),
        call = call
      )
    }
    if (blank) stop_input(c("Fit {k} has no name.", i = example), call = call)
  }
  check_distinct(labels, "fits", call)
  stats::setNames(fits, labels)
}

has_option <- function(fit, option) {
  inherits(fit, "regcycle_fit") && option %in% names(fit_model(fit)$options)
}

# One fit's part in a comparison: its `table` of time, unit and estimate, and what they are.
compared_entry <- function(fit, name, options, call) {
  if (inherits(fit, "regcycle_revisions")) return(real_time_entry(fit, name, call))
  fit <- current_fit(fit, call)
  model <- fit_model(fit)
  options <- options[lengths(options) > 0 & names(options) %in% names(model$options)]
  list(
    name = name, table = model$tracked(fit, options, call), measure = model$measure,
    calendar = fit$panel$calendar, unit_name = fit$panel$unit_name,
    data = if (model$real_time(fit)) "cut" else "whole", lag = 0
  )
}

real_time_entry <- function(history, name, call) {
  calendar <- attr(history, "calendar")
  whole <- all(c("vintage", "time", "unit", "estimate") %in% names(history)) && nrow(history) > 0
  if (!whole || is.null(calendar) || is.null(attr(history, "measure"))) {
    stop_input(
      "{quoted(name)} must be a result of {.fn revisions}, with rows and all its columns.",
      call = call
    )
  }
  first <- history[first_estimates(history), ]
  if (nrow(first) == 0) {
    stop_input(
      c(
        "{quoted(name)} has no estimate for any period from its first vintage on.",
        i = "If the method loses the latest periods, start {.fn revisions} earlier."
      ),
      call = call
    )
  }
  first <- first[order(match(first$unit, unique(history$unit)), first$time), ]
  list(
    name = name, table = first, measure = attr(history, "measure"), calendar = calendar,
    data = if ("release" %in% names(history)) "published" else "cut",
    lag = time_period(calendar, first$vintage) - time_period(calendar, first$time)
  )
}

# The attribute `models` says what `data` each model saw, and by how many periods its estimates
# came late, at `least` and at `most`.
stack_entries <- function(entries) {
  field <- function(name) vapply(entries, `[[`, "", name)
  column <- function(name) lapply(entries, function(entry) entry$table[[name]])
  calendar <- entries[[1]]$calendar
  units <- column("unit")
  if (length(unique(lapply(units, class))) > 1) units <- lapply(units, unit_key)
  columns <- list(
    model = rep(field("name"), lengths(units)),
    time = calendar_time(calendar, time_period(calendar, do.call(c, column("time")))),
    unit = do.call(c, units),
    estimate = unlist(column("estimate"), use.names = FALSE)
  )
  lags <- vapply(entries, function(entry) range(entry$lag), c(0, 0))
  tibble::new_tibble(
    columns,
    measure = entries[[1]]$measure, calendar = calendar,
    models = data.frame(
      model = field("name"), data = field("data"), least = lags[1, ], most = lags[2, ]
    ),
    nrow = sum(lengths(units)), class = "regcycle_comparison"
  )
}

# Labels as text by which to match them, with NA left as it is.
unit_key <- function(unit) {
  replace(unit_text(unit), is.na(unit), NA)
}

cell_key <- function(period, unit) {
  paste(as.integer(period), unit_key(unit))
}

# Sentences that say which estimates are in hindsight and which in real time.
timing_notes <- function(models, labels = models$model) {
  timing <- ifelse(models$data == "whole", "In hindsight, from the whole sample", "In real time")
  late <- models$most > 0
  timing[late] <- paste("Not in real time, but first estimated", lateness(models)[late])
  data <- c(whole = "", cut = ", from the latest data cut short", published = ", from vintages")
  groups <- split(labels, in_order(paste0(timing, data[models$data])))
  paste0(names(groups), ": ", vapply(groups, paste, "", collapse = ", "), ".")
}

lateness <- function(models) {
  paste0(
    ifelse(models$least < models$most, "up to ", ""), models$most,
    ifelse(models$most == 1, " period late", " periods late")
  )
}

# The rows of the attribute `models` for the models that still have rows, in the order given.
models_present <- function(table) {
  models <- attr(table, "models")
  models[models$model %in% table[["model"]], ]
}

#' @export
print.regcycle_comparison <- function(x, ...) {
  NextMethod()
  models <- models_present(x)
  if (NROW(models) > 0) writeLines(strwrap(timing_notes(models), exdent = 2))
  invisible(x)
}
