# What a fit warns or tells of. A model declares its checks, a check returns rows, the fit keeps
# them, and one function signals them and one prints them. ?findings lists every kind.
#
# A fit keeps them by stage: `panel$findings` has what reading the input said, `findings$data` what
# the checks of its data found, and `findings$result` what those of its estimates found.

#' @rdname findings
#' @export
findings <- function(fit) {
  fit <- check_fit(fit, "regcycle_fit", "one of regcycle's models")
  rows <- fit_findings(fit)
  rows$unit <- unit_labels(fit$panel, rows$unit)
  for (end in c("from", "to")) rows[[end]] <- panel_time(fit$panel, rows[[end]])
  rows
}

# A row for each `message`. That and the `remedy` are plain text, not templates. `unit`, `from` and
# `to` are positions in the panel. Checks put the worst row first.
finding <- function(kind, message, remedy = NA, unit = NA, series = NA, from = NA, to = from,
                    severity = "warning") {
  columns <- list(
    kind = kind, severity = severity, unit = as.integer(unit), series = as.character(series),
    from = as.integer(from), to = as.integer(to), message = message, remedy = as.character(remedy)
  )
  rows <- length(message)
  tibble::new_tibble(lapply(columns, rep_len, rows), nrow = rows)
}

note <- function(...) {
  finding(..., severity = "note")
}

# Rows about `columns` of the panel's values, the unit varying fastest.
column_finding <- function(panel, columns, ...) {
  units <- ncol(panel$values)
  series <- panel$series[(columns - 1) %/% units + 1]
  finding(..., unit = (columns - 1) %% units + 1, series = series)
}

# One table from a list of tables and NULLs; NULL if there are no rows.
bind_findings <- function(tables) {
  if (all(lengths(tables) == 0)) return(NULL)
  tables <- tables[vapply(tables, NROW, 0L) > 0]
  if (length(tables) > 0) tibble::new_tibble(do.call(Map, c(list(c), unname(tables))))
}

# The panel that `model` reads, with what was said meanwhile. That includes R's own warnings about
# the user's formula, but not those of the code that made `x` or `data`.
read_input <- function(model, x, data, weights = NULL, settings = NULL, call) {
  if (!missing(x)) force(x)
  force(data)
  heard <- list()
  keep <- function(condition) heard <<- c(heard, list(condition_finding(condition)))
  panel <- withCallingHandlers(
    model$read(x, data, weights, settings, call),
    warning = keep, regcycle_message = keep
  )
  if ("regcycle_sampled" %in% model$class) mcmc_check_limits(dim(panel$values), call)
  panel$findings <- bind_findings(unique(heard))
  panel
}

condition_finding <- function(condition) {
  if (!is.null(condition[["findings"]])) return(condition[["findings"]])
  ours <- inherits(condition, c("regcycle_warning", "regcycle_message"))
  text <- gsub("\\s+", " ", trim_text(cli::ansi_strip(conditionMessage(condition))))
  severity <- if (inherits(condition, "warning")) "warning" else "note"
  if (ours) {
    return(finding(sub("^regcycle_[a-z]+_", "", class(condition)[[1]]), text, severity = severity))
  }
  finding(
    "formula", paste("R warned while it computed the series:", text),
    "Check that the formula gives the values that you meant."
  )
}

run_checks <- function(fit, stage, model = fit_model(fit)) {
  bind_findings(lapply(model$checks[[stage]], function(check) check(fit)))
}

# The fit with the findings of these `stages`, which are signalled. A sampled model reviews its data
# before it samples, so that the user can stop a long run.
review_fit <- function(fit, stages = c("data", "result")) {
  model <- fit_model(fit)
  for (stage in stages) {
    rows <- run_checks(fit, stage, model)
    fit$findings[stage] <- list(rows)
    signal_findings(rows)
  }
  fit
}

# A fit saved before format 6 has not been reviewed. This reviews it in silence.
with_findings <- function(fit) {
  for (stage in setdiff(c("data", "result"), names(fit$findings))) {
    fit$findings[stage] <- list(run_checks(fit, stage))
  }
  fit
}

fit_findings <- function(fit) {
  found <- c(list(fit$panel$findings), with_findings(fit)$findings)
  bind_findings(found) %||% finding("", character())
}

# For glance().
warning_count <- function(fit) {
  sum(fit_findings(fit)$severity == "warning")
}

# Rows that share a kind and a remedy are told together.
finding_groups <- function(rows) {
  if (NROW(rows) == 0) return(list())
  unname(split(rows, in_order(row_text(rows, c("kind", "severity", "remedy")))))
}

# The sentences that tell of one group, named as cli's bullets.
finding_bullets <- function(rows, rest = "") {
  more <- if (nrow(rows) > 3) sprintf("And %s more%s.", big(nrow(rows) - 3), rest)
  lines <- c(utils::head(rows$message, 3), more)
  names(lines) <- c("", rep(if (rows$severity[[1]] == "warning") "x" else "*", length(lines) - 1))
  c(lines, i = if (!is.na(rows$remedy[[1]])) rows$remedy[[1]])
}

signal_findings <- function(rows) {
  for (group in finding_groups(rows)) {
    lines <- finding_bullets(group)
    signal <- if (group$severity[[1]] == "warning") warn_regcycle else inform_regcycle
    template <- stats::setNames(sprintf("{lines[[%d]]}", seq_along(lines)), names(lines))
    signal(template, group$kind[[1]], findings = group)
  }
}

# The lines with which every print() ends, warnings first.
format_findings <- function(fit) {
  rows <- fit_findings(fit)
  paragraph <- function(group) {
    lines <- unname(finding_bullets(group, ", which `findings()` lists"))
    label <- c(warning = "Warning", note = "Note")[[group$severity[[1]]]]
    first <- sprintf("%s (%s): %s", label, group$kind[[1]], lines[[1]])
    c("", strwrap(first, 90, exdent = 2), strwrap(lines[-1], 90, indent = 2, exdent = 2))
  }
  unlist(lapply(finding_groups(rows[order(rows$severity != "warning"), ]), paragraph))
}
