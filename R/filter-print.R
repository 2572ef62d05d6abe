# print() and summary() for the filters that treat each series alone.

#' @export
print.regcycle_filter <- function(x, ...) {
  writeLines(format_filter(current_fit(x)))
  invisible(x)
}

#' @rdname filter-methods
#' @export
summary.regcycle_filter <- function(object, conf.level = 0.9, ...) {
  check_no_dots(...)
  fit <- with_findings(current_fit(object))
  level <- check_level(conf.level)
  parts <- list(
    heading = format_filter(fit), conf.level = level, glance = glance(fit), tidy = tidy(fit),
    okun = okun_if_defined(fit, level)
  )
  structure(parts, class = "regcycle_filter_summary")
}

#' @export
print.regcycle_filter_summary <- function(x, ...) {
  writeLines(x$heading)
  print_titled("By series:", x$glance, ...)
  if (any(x$tidy$term != "iterations")) print_titled("Coefficients:", x$tidy[1:4], ...)
  print_okun(x$okun, x$conf.level, ...)
  invisible(x)
}

format_filter <- function(fit) {
  panel <- fit$panel
  about <- fit_model(fit)$describe(fit)
  values <- matrix(panel$values, nrow(panel$values))
  observed <- observed_ends(values)
  gaps <- sum(observed$last - observed$first + 1 - observed$count, na.rm = TRUE)
  fields <- c(
    Series = paste(panel$series, collapse = ", "),
    Units = if (!is.null(panel$units)) paste0(big(length(panel$units)), ", each filtered alone"),
    `Left out` = if (!all(fit$fitted)) series_labels(panel, which(!fit$fitted)),
    Sample = format_sample(panel, gaps),
    about$settings,
    `Future data` = about$future,
    `Periods lost` = format_lost(fit, observed)
  )
  c(about$title, paste(format(paste0(names(fields), ":")), fields), format_findings(fit))
}

# The observations with no cycle, for each series that was filtered.
format_lost <- function(fit, observed) {
  cycles <- filter_cycles(fit)
  estimated <- observed_ends(cycles)
  start <- estimated$first - observed$first
  end <- observed$last - estimated$last
  lost <- sum((observed$count - estimated$count)[fit$fitted])
  if (lost == 0) return("none")
  at_end <- function(words, counts) {
    if (any(counts > 0, na.rm = TRUE)) paste(words, format_range(counts, 10))
  }
  ends <- paste(c(at_end("the first", start), at_end("the last", end)), collapse = " and ")
  cells <- which(is.na(cycles) & !is.na(c(fit$panel$values)), arr.ind = TRUE)
  inside <- cells[, 1] > estimated$first[cells[, 2]] & cells[, 1] < estimated$last[cells[, 2]]
  beside <- sum(inside, na.rm = TRUE)
  span <- range(estimated$first, estimated$last, na.rm = TRUE)
  paste0(
    ends, if (length(fit$fitted) > 1) " of each series",
    if (beside > 0) paste0(", and ", big(beside), " more because of missing values"),
    "; the cycle runs from ", paste(panel_label(fit$panel, span), collapse = " to ")
  )
}
