# Do the fits in a comparison measure the same thing, for the same periods and units?

measure_names <- c(cycle = "a gap", probability = "a probability of recession")

check_comparable <- function(entries, by, call) {
  first <- entries[[1]]
  for (entry in entries) {
    if (entry$measure != first$measure) {
      stop_input(
        c(
          "{quoted(first$name)} gives {measure_names[[first$measure]]}, but {quoted(entry$name)}
           gives {measure_names[[entry$measure]]}.",
          i = "Compare gaps and probabilities in separate calls."
        ),
        call = call
      )
    }
    check_same_periods(first$calendar, entry$calendar, quoted(c(first$name, entry$name)), call)
    if (all(is.na(entry$table$estimate))) {
      stop_input("{quoted(entry$name)} has no estimate for any period.", call = call)
    }
  }
  check_same_level(entries, by, call)
}

check_same_periods <- function(one, other, names, call) {
  kind <- function(calendar) {
    if (calendar$kind != "number") return(frequency_name(calendar$frequency))
    sprintf("undated, in steps of %.6g", calendar$step)
  }
  if (kind(one) != kind(other)) {
    hint <- if ("number" %in% c(one$kind, other$kind)) {
      "Give both the same kind of time."
    } else {
      "Bring the data to one frequency with {.fn to_frequency}."
    }
    stop_input(
      c("{names[[1]]} is {kind(one)}, but {names[[2]]} is {kind(other)}.", i = hint),
      call = call
    )
  }
  offset <- (other$start - one$start) / one$step
  if (abs(offset - round(offset)) > 1e-4) {
    stop_input(
      "The periods do not line up: {names[[1]]} has {calendar_label(one, 1)}, and {names[[2]]} has
       {calendar_label(other, 1)}.",
      call = call
    )
  }
}

check_same_level <- function(entries, by, call) {
  names(entries) <- vapply(entries, `[[`, "", "name")
  whole <- vapply(entries, function(entry) anyNA(entry$table$unit), NA)
  if (!is.null(by) && any(whole)) {
    stop_input(
      c(
        "{.arg by} asks for units, but there are no estimates by unit in
         {first_few(names(which(whole)), quote = TRUE)}.",
        i = "A single series has none. Nor has a national probability of recession, or a result of
             {.fn revisions} that follows an aggregate."
      ),
      call = call
    )
  }
  if (any(whole) && !all(whole)) {
    stop_input(
      c(
        "{quoted(names(which(!whole))[[1]])} has estimates by unit, but
         {quoted(names(which(whole))[[1]])} has them for an aggregate or a single series.",
        i = "To compare gaps unit by unit, use {.code by = \"unit\"}.",
        i = "To compare aggregates, fit {quoted(names(which(!whole))[[1]])} to the aggregate."
      ),
      call = call
    )
  }
}

check_models_overlap <- function(table, call) {
  known <- table[!is.na(table$estimate), ]
  labels <- unique(table$model)
  if (length(labels) == 1) return(invisible())
  calendar <- attr(table, "calendar")
  known$period <- time_period(calendar, known$time)
  cell <- cell_key(known$period, known$unit)
  alone <- setdiff(labels, known$model[cell %in% cell[duplicated(cell)]])
  if (length(alone) == 0) return(invisible())
  known <- split(known, ifelse(known$model == alone[[1]], "own", "rest"))
  stop_input(
    c(
      "No estimate of {quoted(alone[[1]])} lines up with one of another fit.",
      i = "It covers {coverage_text(calendar, known$own$period, known$own$unit)}.",
      i = "The rest cover {coverage_text(calendar, known$rest$period, known$rest$unit)}."
    ),
    call = call
  )
}

# Such as `1990 Q1 to 2019 Q4 for "CA", "TX"`.
coverage_text <- function(calendar, period, unit = NA) {
  span <- paste(unique(calendar_label(calendar, range(period))), collapse = " to ")
  if (anyNA(unit)) span else paste(span, "for", first_few(unique(unit), quote = TRUE))
}

# Methods differ in the size of their gaps by a factor of a few, and logs from 100 logs by 100.
warn_compared_scales <- function(table) {
  if (attr(table, "measure") != "cycle") return(invisible())
  gaps <- split(table$estimate, in_order(table$model))
  names(gaps) <- quoted(names(gaps))
  gaps <- c(gaps, list("the benchmark" = attr(table, "benchmark")$values$value))
  size <- vapply(gaps, function(x) sqrt(mean(x^2, na.rm = TRUE)), 0)
  size <- sort(size[which(size > 0)])
  if (length(size) < 2 || max(size) <= 25 * min(size)) return(invisible())
  size <- signif(size[c(1, length(size))], 2)
  warn_regcycle(
    c(
      "The gaps seem to be on different scales: their typical size is {size[[1]]} for
       {names(size)[[1]]}, but {size[[2]]} for {names(size)[[2]]}.",
      i = "Fit each to {.code 100 * log(gdp)}, and give a benchmark as a gap in percent."
    ),
    "scale"
  )
}

warn_late_estimates <- function(models) {
  late <- models[models$most > 0, ]
  if (nrow(late) == 0) return(invisible())
  late <- paste0(quoted(late$model), " (", lateness(late), ")")
  warn_regcycle(
    c(
      "Some first estimates are not real-time ones: those of {late}.",
      i = "A vintage had no estimate for its last period. The first one came from later data, which
           is an advantage over a method that is scored in real time."
    ),
    "late"
  )
}

# For a comparison that the user may have cut down or added to.
check_comparison <- function(object, call) {
  whole <- all(c("model", "time", "unit", "estimate") %in% names(object)) && nrow(object) > 0
  if (!whole || is.null(attr(object, "models"))) {
    stop_input(
      "{.arg object} must be a result of {.fn compare_fits}, with rows and all its columns.",
      call = call
    )
  }
  unknown <- setdiff(object$model, attr(object, "models")$model)
  if (length(unknown) > 0) {
    stop_input(
      c(
        "{.arg object} has rows for {first_few(unknown, quote = TRUE)}, an unknown model.",
        i = "Name every fit in one call of {.fn compare_fits}."
      ),
      call = call
    )
  }
  twice <- anyDuplicated(row_text(object, c("model", "time", "unit")))
  if (twice > 0) {
    calendar <- attr(object, "calendar")
    row <- object[twice, ]
    row <- paste(
      quoted(row$model), "in", coverage_text(calendar, time_period(calendar, row$time), row$unit)
    )
    stop_input("{.arg object} has two rows of {row}.", call = call)
  }
}
