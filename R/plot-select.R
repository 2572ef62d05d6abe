# From the user's arguments to one plot, and to the rows that it shows.

# A model's plot takes the fit, its own options, and `call`. One with `...` also takes the model's
# options for components(), but for those that would change its axes, and the usual choices of `by`.
plot_by_type <- function(fit, type, options, call = caller_env()) {
  fit <- current_fit(fit, call)
  model <- fit_model(fit)
  type <- check_choice(type %||% names(model$plots)[[1]], names(model$plots), "type", call)
  plot <- model$plots[[type]]
  known <- names(formals(plot))
  if ("..." %in% known) known <- c(known, names(model$options))
  fixed <- c("robust", "frequency", "scale", if (length(own_choices(model)) == 0) "by")
  known <- setdiff(known, c("fit", "call", "...", fixed))
  given <- rlang::names2(options)
  unknown <- given[!given %in% known | duplicated(given)]
  if (length(unknown) > 0) {
    unknown[unknown == ""] <- "(unnamed)"
    stop_input(
      c("The {.val {type}} plot cannot use {.arg {unknown}}.", i = "It takes {.arg {known}}."),
      call = call
    )
  }
  do.call(function(...) plot(fit, ..., call = call), options, quote = TRUE)
}

# The rows of `table` whose `column` has the `wanted` values, in that order; all rows for NULL.
pick_rows <- function(table, column, wanted, arg, call) {
  if (is.null(wanted)) return(table)
  if (!is.atomic(wanted) || length(wanted) == 0) {
    stop_argument(wanted, arg, "a vector of labels, or NULL", call)
  }
  if (anyNA(wanted)) {
    stop_input(
      c(
        "{.arg {arg}} has NA at position {first_few(which(is.na(wanted)))}, which is no label.",
        i = if (column == "unit") "A plot that has an aggregate draws it if no units are chosen."
      ),
      call = call
    )
  }
  if (all(is.na(table[[column]]))) {
    stop_input("{.arg {arg}} cannot be used, as these results have no {column}s.", call = call)
  }
  text <- unit_text(table[[column]])
  wanted <- unique(unit_text(wanted))
  if (!all(wanted %in% text)) {
    stop_input(
      c(
        "The results lack the {.arg {arg}} {first_few(setdiff(wanted, text), quote = TRUE)}.",
        i = "They have {first_few(unique(text), quote = TRUE)}."
      ),
      call = call
    )
  }
  table[order(match(text, wanted), na.last = NA), ]
}

# The rows for `units`. If none were chosen and there are over `most`, the first ones, with a
# message and an attribute `note` for the caption.
pick_units <- function(table, units, call, most = 60) {
  table <- pick_rows(table, "unit", units, "units", call)
  present <- unique(table$unit)
  if (length(present) <= most) return(table)
  if (!is.null(units)) {
    stop_input(
      "{.arg units} names {big(length(present))} units, but this plot has room for {most}.",
      call = call
    )
  }
  shown <- min(most, 20)
  note <- sprintf("Only the first %d of %s units are shown.", shown, big(length(present)))
  inform_regcycle(c("{note}", i = "Choose up to {most} with {.arg units}."), "plot")
  structure(table[table$unit %in% present[seq_len(shown)], ], note = note)
}

# The rows for `units` and `series`, with a `panel` for each pair. Where those would be over 12 and
# no series was chosen, the first stands for all.
pick_panels <- function(table, units, series, call) {
  table <- pick_units(pick_rows(table, "series", series, "series", call), units, call)
  note <- attr(table, "note")
  present <- unique(table$series)
  count <- length(unique(table$unit))
  if (length(present) > 1 && count * length(present) > if (is.null(series)) 12 else 60) {
    if (!is.null(series)) {
      stop_input("These {.arg units} and {.arg series} need more than 60 panels.", call = call)
    }
    kept <- present[seq_len(max(1, 12 %/% count))]
    note <- c(note, sprintf("Shows %d of %s series.", length(kept), big(length(present))))
    table <- table[table$series %in% kept, ]
  }
  table$panel <- panel_names(table$unit, table$series)
  structure(table, note = note)
}

# A factor that names each row's panel by its unit and series, as far as they vary.
panel_names <- function(unit, series = NULL) {
  width <- strip_width(length(unique(unit)) * max(1, length(unique(series))))
  parts <- list(
    if (!anyNA(unit)) short_names(unit, width),
    if (length(unique(series)) > 1) short_names(series, width)
  )
  parts <- parts[lengths(parts) > 0]
  if (length(parts) == 0) return(NULL)
  longest <- sum(vapply(parts, function(part) max(nchar(levels(part))), 0))
  interaction(parts, sep = if (longest + 2 <= width) ": " else "\n", lex.order = TRUE, drop = TRUE)
}

# A y axis's title: the series, where the panels do not name it.
series_label <- function(table, otherwise) {
  if (length(unique(table$series)) == 1) shorten(table$series[[1]], 40) else otherwise
}

# For tables that the user may have cut down before plotting.
check_plot_table <- function(table, columns, call = caller_env()) {
  absent <- setdiff(columns, names(table))
  if (length(absent) > 0) {
    stop_input("The table to plot lacks the column{?s} {.field {absent}}.", call = call)
  }
  if (nrow(table) == 0) stop_input("The table to plot has no rows.", call = call)
}

check_has_units <- function(fit, call) {
  if (is.null(fit$panel$units)) {
    stop_input("This plot compares units, but the fit has none.", call = call)
  }
}
