# The samples that revisions() refits: the data cut short, or the vintages as they were published.

# The position of `from` or `to`, which must be one date.
sample_end <- function(panel, when, arg, call) {
  if (length(when) != 1) stop_argument(when, arg, "one date", call)
  panel_period(panel, when, arg, call, end = arg == "to")
}

expanding_samples <- function(panel, from, to, every, call) {
  n <- nrow(panel$values)
  first <- sample_end(panel, from, "from", call)
  last <- if (is.null(to)) n else sample_end(panel, to, "to", call)
  if (first < 1 || first > last || last > n) {
    stop_input(
      "{.arg from} and {.arg to} must run forwards within the sample, {panel_label(panel, 1)} to
       {last_label(panel)}.",
      call = call
    )
  }
  ends <- unique(c(seq(first, last, by = every), last))
  rows <- sum(as.double(ends)) * ncol(panel$values)
  check_rows(rows, call, besides = rows * (length(panel$series) + length(panel$data)))
  list(panels = lapply(ends, panel_head, panel = panel))
}

published_samples <- function(fit, vintages, from, to, every, env, call) {
  releases <- split_releases(vintages, all.vars(fit$panel$formula[[3]]), call)
  response <- settle_response(fit$panel, env, call)
  weights <- settle_weights(fit$panel, env, call)
  read_panel <- function(data) {
    input <- input_for_data(fit$panel, response, weights, data %||% NA, env, call)
    settings <- fit$settings
    for (name in intersect(fit_model(fit)$in_data, names(settings))) {
      settings[[name]] <- formula_for_data(settings[[name]], fit$panel, input$data, env, call)
    }
    fit_model(fit)$read(input$x, input$data, input$weights, settings, call)
  }
  read <- function(data, label) {
    panel <- in_vintage(read_panel(data), label, call)
    if (!identical(panel$frequency, fit$panel$frequency)) {
      stop_input("The vintage {.val {label}} does not have the fit's frequency.", call = call)
    }
    # Tables of vintages often pad each release with empty rows for later dates.
    filled <- c(which(rowSums(!is.na(panel$values)) > 0), which(!is.na(panel$total)))
    panel_head(panel, max(1, filled))
  }
  panels <- unname(Map(read, releases$data, as.character(releases$labels)))
  sorted <- if (is.data.frame(vintages)) seq_along(panels) else oldest_first(panels)
  panels <- panels[sorted]
  labels <- releases$labels[sorted]
  warn_short_releases(panels, labels)
  past <- function(when, arg) {
    vapply(panels, function(panel) nrow(panel$values) - sample_end(panel, when, arg, call), 0)
  }
  wanted <- rep(TRUE, length(panels))
  if (!is.null(from)) wanted <- wanted & past(from, "from") >= 0
  if (!is.null(to)) wanted <- wanted & past(to, "to") <= 0
  if (!any(wanted)) stop_input("No vintage ends between {.arg from} and {.arg to}.", call = call)
  kept <- which(wanted)[unique(c(seq(1, sum(wanted), by = every), sum(wanted)))]
  list(panels = panels[kept], releases = labels[kept])
}

in_vintage <- function(code, label, call) {
  tryCatch(code, regcycle_error_input = function(error) {
    stop_input("The vintage {.val {label}} cannot be fitted.", parent = error, call = call)
  })
}
