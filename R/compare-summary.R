#' Score the methods in a comparison
#'
#' Scores each model against the benchmark. With no benchmark, or with only peaks and troughs beside
#' gaps, the first model stands in for it, and the scores then measure agreement and not accuracy.
#' For probabilities, that model calls a recession wherever its own is above 0.5.
#'
#' The units of a panel are pooled; select one unit's rows to score it alone. Against a benchmark of
#' lower frequency, gaps are averaged over each year (or quarter) that has an estimate in every
#' period.
#'
#' @param object A result of [compare_fits()], or some of its rows.
#' @param periods A string. `"shared"` scores every model on the periods in which all have an
#'   estimate, with a message if that leaves any out. `"own"` scores each on all that it has, so
#'   that the rows may not be comparable.
#' @param ... Must be empty.
#' @return A tibble with a row for each model, which prints what was scored against what. It has
#'   `model`, and `nobs`, the number of values scored. For gaps it also has:
#' * `correlation`: with the benchmark; `NA` if either does not vary.
#' * `rmse`: the root mean squared difference, which includes any difference in level.
#' * `sign_agreement`: the share of periods in which both are above zero, or neither is.
#'
#' For probabilities of recession it has:
#' * `brier`: the mean squared difference from 1 in a recession and 0 otherwise. Lower is better.
#' * `auroc`: the area under the ROC curve, which is the probability that a period of recession is
#'   ranked above one of expansion, with ties counting half. It is `NA` unless there are both.
#' @examples
#' us <- subset(us_macro, date < "2020-01-01")
#' cbo <- data.frame(time = us$date, value = 100 * log(us$gdp / us$gdp_potential))
#' long <- hp_filter(100 * log(gdp) ~ date, us)
#' short <- hp_filter(100 * log(gdp) ~ date, subset(us, date >= "1990-01-01"))
#' both <- compare_fits(long, short, benchmark = cbo)
#' summary(both)
#' summary(both, periods = "own")
#' @export
summary.regcycle_comparison <- function(object, periods = "shared", ...) {
  check_no_dots(...)
  call <- environment()
  periods <- check_choice(periods, c("shared", "own"))
  check_comparison(object, call)
  models <- models_present(object)
  scoring <- scoring_table(object, models$model, call)
  rows <- scoring$rows[!is.na(scoring$rows$target), ]
  if (nrow(rows) == 0) stop_input("No estimate lines up with a value to score it by.", call = call)
  if (periods == "shared") rows <- shared_rows(rows, models$model, call)
  score <- if (attr(object, "measure") == "cycle") gap_scores else probability_scores
  scores <- lapply(models$model, function(model) {
    own <- rows[rows$model == model, ]
    tibble::tibble(model = model, nobs = nrow(own), score(own$estimate, own$target))
  })
  notes <- c(
    scoring$notes, scored_note(rows, scoring$calendar, periods),
    unscored_units_note(object$unit, rows$unit), timing_notes(models)
  )
  scores <- do.call(rbind, scores)
  tibble::new_tibble(
    scores,
    notes = notes, nrow = nrow(scores), class = "regcycle_comparison_summary"
  )
}

# The `rows` of model, period, unit, estimate and target, the `calendar` of their periods, and
# `notes` on what the target is.
scoring_table <- function(object, models, call) {
  benchmark <- attr(object, "benchmark")
  gaps <- attr(object, "measure") == "cycle"
  calendar <- benchmark$calendar %||% attr(object, "calendar")
  rows <- data.frame(
    model = object$model, period = time_period(calendar, object$time),
    unit = unit_key(object$unit), estimate = object$estimate
  )
  rows <- rows[!is.na(rows$estimate), ]
  look_up <- function(table, value) {
    value[match(cell_key(rows$period, rows$unit), cell_key(table$period, table$unit))]
  }
  if (!is.null(benchmark$values)) {
    notes <- paste0("Scored against the ", benchmark_name(benchmark), ".")
    parts <- calendar$step / attr(object, "calendar")$step
    if (parts > 1) {
      rows <- complete_means(rows, parts)
      span <- c("3" = "quarters", "6" = "half-years", "12" = "years")[as.character(calendar$step)]
      if (is.na(span)) span <- "periods of its own"
      notes <- c(notes, sprintf(
        "It is %s, so estimates are averaged over complete %s.",
        frequency_name(calendar$frequency), span
      ))
      if (nrow(rows) == 0) stop_input(c("{notes[[2]]}", x = "There are none."), call = call)
    }
    rows$target <- look_up(benchmark$values, benchmark$values$value)
  } else if (!is.null(benchmark) && !gaps) {
    rows$target <- recession_indicator(benchmark$dates, rows$period, rows$unit)
    notes <- dates_notes(benchmark, rows, calendar)
  } else {
    notes <- stand_in_notes(models, gaps, !is.null(benchmark), call)
    first <- rows[rows$model == models[[1]], ]
    rows$target <- look_up(first, if (gaps) first$estimate else as.double(first$estimate > 0.5))
  }
  list(rows = rows, calendar = calendar, notes = notes)
}

benchmark_name <- function(benchmark) {
  paste0("benchmark", if (!is.null(benchmark$label)) paste0(" (", benchmark$label, ")"))
}

complete_means <- function(rows, parts) {
  key <- row_text(rows, c("model", "period", "unit"))
  sums <- rowsum(cbind(rows$estimate, rep(1, nrow(rows))), key, reorder = FALSE)
  rows <- rows[!duplicated(key), ]
  rows$estimate <- sums[, 1] / parts
  rows[sums[, 2] == parts, ]
}

# 1 in a recession, 0 in an expansion, and NA for a unit that dates by unit do not mention.
recession_indicator <- function(dates, period, unit) {
  if (anyNA(dates$unit)) unit <- rep(NA_character_, length(period))
  target <- rep(NA_real_, length(period))
  for (rows in split(seq_along(unit), match(unit, dates$unit))) {
    own <- dates[dates$unit %in% unit[[rows[[1]]]], ]
    inside <- outer(period[rows], own$after, ">") & outer(period[rows], own$last, "<=")
    target[rows] <- rowSums(inside) > 0
  }
  target
}

dates_notes <- function(benchmark, rows, calendar) {
  dates <- benchmark$dates
  brief <- dates$after[dates$after == dates$last & dates$after %in% rows$period]
  c(
    paste0(
      "Scored against the ", benchmark_name(benchmark), ": a recession runs from after a peak to ",
      "its trough, and all other periods are expansions."
    ),
    if (anyNA(dates$unit) && !anyNA(rows$unit)) "Every unit is scored against the same dates.",
    if (length(brief) > 0) {
      paste0(
        "A peak and trough in one period give no period of recession: ",
        first_few(calendar_label(calendar, unique(brief))), "."
      )
    }
  )
}

stand_in_notes <- function(models, gaps, shading, call) {
  why <- if (shading) "Peaks and troughs cannot score a gap" else "There is no benchmark"
  if (length(models) == 1) {
    stop_input(
      c("{why}, and {quoted(models)} is the only model.",
        i = "Give {.fn compare_fits} another fit, or a {.arg benchmark} of values."),
      call = call
    )
  }
  target <- if (gaps) "%s" else "the periods in which %s is above 0.5"
  paste0(
    why, ", so each model is scored against ", sprintf(target, quoted(models[[1]])),
    ". That measures agreement with the first model, not accuracy."
  )
}

shared_rows <- function(rows, models, call) {
  cell <- cell_key(rows$period, rows$unit)
  cell <- match(cell, cell)
  shared <- tabulate(cell)[cell] == length(models)
  hint <- "Use {.code periods = \"own\"} to score each model on all that it has."
  if (!any(shared)) {
    stop_input(c("There is no period in which every model can be scored.", i = hint), call = call)
  }
  if (!all(shared)) {
    lost <- tabulate(match(rows$model[!shared], models), length(models))
    lost <- paste(big(lost), "of", quoted(models))[lost > 0]
    inform_regcycle(
      c("Scoring only the periods that all models share leaves out values: {lost}.", i = hint),
      "periods"
    )
  }
  rows[shared, ]
}

scored_note <- function(rows, calendar, periods) {
  units <- length(unique(rows$unit))
  paste0(
    if (periods == "shared") "Uses the periods that all share" else "Uses each model's own periods",
    ", within ", coverage_text(calendar, rows$period),
    if (units > 1) paste0(", pooled over ", big(units), " units"), "."
  )
}

unscored_units_note <- function(units, scored) {
  absent <- setdiff(unit_key(unique(units)), scored)
  if (length(absent) > 0) paste0("Nothing is scored for ", first_few(absent, quote = TRUE), ".")
}

gap_scores <- function(estimate, target) {
  average <- function(x) if (length(x) > 0) mean(x) else NA_real_
  varies <- isTRUE(stats::sd(estimate) > 0 && stats::sd(target) > 0)
  tibble::tibble(
    correlation = if (varies) stats::cor(estimate, target) else NA_real_,
    rmse = sqrt(average((estimate - target)^2)),
    sign_agreement = average((estimate > 0) == (target > 0))
  )
}

# The area under the ROC curve is the Mann-Whitney statistic, in which ties share their ranks.
probability_scores <- function(estimate, target) {
  cases <- sum(target)
  pairs <- cases * (length(target) - cases)
  wins <- sum(rank(estimate)[target == 1]) - cases * (cases + 1) / 2
  tibble::tibble(
    brier = if (length(target) > 0) mean((estimate - target)^2) else NA_real_,
    auroc = if (pairs > 0) wins / pairs else NA_real_
  )
}

#' @export
print.regcycle_comparison_summary <- function(x, ...) {
  NextMethod()
  writeLines(strwrap(attr(x, "notes"), exdent = 2))
  invisible(x)
}
