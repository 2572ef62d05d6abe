# print() and summary() for an HP fit.

#' @rdname hp-methods
#' @export
print.regcycle_hp <- function(x, ...) {
  writeLines(format_hp(with_findings(current_fit(x))))
  invisible(x)
}

#' @rdname hp-methods
#' @export
summary.regcycle_hp <- function(object, conf.level = 0.9, ...) {
  check_no_dots(...)
  fit <- with_findings(current_fit(object))
  level <- check_level(conf.level)
  parts <- list(
    heading = format_hp(fit),
    conf.level = level,
    glance = glance(fit),
    tidy = tidy(fit, conf.level = level),
    okun = okun_if_defined(fit, level)
  )
  structure(parts, class = "regcycle_hp_summary")
}

#' @export
print.regcycle_hp_summary <- function(x, ...) {
  intervals <- paste0(", with ", format(100 * x$conf.level), "% intervals:")
  writeLines(x$heading)
  if (nrow(x$glance) > 1) print_titled("By unit:", x$glance, ...)
  print_titled(paste0("Covariance of the cycles", intervals), x$tidy, ...)
  print_okun(x$okun, x$conf.level, ...)
  invisible(x)
}

format_hp <- function(fit) {
  table <- glance(fit)
  left_out <- hp_left_out(fit)
  fields <- c(
    Series = paste(fit$panel$series, collapse = ", "),
    Units = if (!is.null(fit$panel$units)) paste0(big(nrow(table)), ", each filtered alone"),
    `Left out` = if (length(left_out) > 0) series_labels(fit$panel, left_out),
    Sample = format_hp_sample(fit),
    Sides = format_hp_sides(fit),
    Lambda = paste0(format_range(table$lambda, 6), " (", format_hp_source(fit), ")"),
    Smoothness = format_hp_smoothness(table),
    `Cut-off period` = format_hp_cutoff(table$cutoff_period, fit$panel$frequency),
    Correlation = format_hp_correlation(fit, table)
  )
  title <- if (fit$settings$joint) "Joint Hodrick-Prescott filter" else "Hodrick-Prescott filter"
  c(title, paste(format(paste0(names(fields), ":")), fields), format_findings(fit))
}

format_hp_sample <- function(fit) {
  missing <- vapply(fit$filters, function(filter) sum(is.na(span_values(fit$panel, filter))), 0)
  format_sample(fit$panel, sum(missing))
}

# What a one-sided fit takes from the whole sample.
hp_borrowed <- function(fit) {
  c(
    if (!is.null(fit$settings$smoothness)) "lambda",
    if (fit$settings$joint && length(fit$panel$series) > 1) "the weights between series"
  )
}

format_hp_sides <- function(fit) {
  if (fit$settings$sides == 2) return("two-sided (uses future data)")
  borrowed <- hp_borrowed(fit)
  if (is.null(borrowed)) return("one-sided (uses no future data)")
  paste("one-sided, but", paste(borrowed, collapse = " and "), "came from the whole sample")
}

format_hp_source <- function(fit) {
  settings <- fit$settings
  if (!is.null(settings$lambda)) {
    "given"
  } else if (!is.null(settings$smoothness)) {
    paste0("chosen for ", format(100 * settings$smoothness), "% smoothness")
  } else {
    paste0("the default, 1600 * (frequency / 4)^4, at frequency ", format(fit$panel$frequency))
  }
}

format_hp_smoothness <- function(table) {
  percent <- function(x) {
    paste0(unique(sprintf("%.1f", 100 * range(x, na.rm = TRUE))), "%", collapse = " to ")
  }
  stated <- percent(table$smoothness)
  achieved <- percent(table$smoothness_achieved)
  if (stated == achieved) stated else paste(stated, "at rho;", achieved, "achieved by each trend")
}

format_hp_cutoff <- function(cutoff, frequency) {
  if (all(is.na(cutoff))) return("none (the trend keeps over half of every frequency)")
  years <- if (!is.na(frequency)) paste0(" (", format_range(cutoff / frequency, 3), " years)")
  paste0(format_range(cutoff, 3), " periods", years)
}

format_hp_correlation <- function(fit, table) {
  p <- length(fit$panel$series)
  if (p == 1) return(NULL)
  absent <- is.na(fit$panel$values)
  source <- if (!is.null(fit$settings$rho)) {
    "given"
  } else if (min(hp_shrinkage(fit$filters, fit$panel)) < least_overlap) {
    "preliminary, and shrunk by the unshared periods"
  } else {
    "preliminary"
  }
  paste0(
    format_range(table$correlation, 3), " between the ", if (p > 2) "first two ", "cycles",
    if (any(absent[, , 1] != absent[, , 2])) " where both exist",
    "; rho ", format_range(table$rho, 3), " (", source, ")"
  )
}
