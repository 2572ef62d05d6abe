# The checks of a recession fit's data. ?findings states each criterion.

# The paper's prior is in percent a year, so data on another scale give a confident wrong answer.
# Such data also seem to break, so only the first cause is named.
find_growth_scale <- function(fit) {
  panel <- fit$panel
  growth <- growth_matrix(panel)
  levels <- which(apply(growth, 2, looks_like_levels))
  size <- sqrt(colMeans(growth^2, na.rm = TRUE))
  least <- if (is_drifting(fit)) 0 else 0.1 * max(abs(fit$settings$prior$mu_mean))
  fractions <- setdiff(which(size < least), levels)
  message <- c(
    sprintf("The data look like levels, not growth rates: %s.", column_labels(panel, levels)),
    sprintf(
      "%s looks like growth as a fraction, not in percent: a typical value is %s.",
      column_labels(panel, fractions), significant(size[fractions])
    )
  )
  remedy <- "The model needs growth in percent a year, such as 2.5. See `growth_rate()`."
  bind_findings(list(
    column_finding(panel, c(levels, fractions), "scale", message, remedy),
    find_growth_breaks(panel, but = c(levels, fractions))
  ))
}

# Always positive, and changing little beside either its size or its range.
looks_like_levels <- function(x) {
  x <- x[!is.na(x)]
  change <- mean(diff(x)^2)
  length(x) >= 4 && all(x > 0) && (mean(x)^2 > 15^2 * change || stats::var(x) > 10 * change)
}

# The extreme moves that break the level that growth implies. A fall that is half undone within a
# year, as after a strike, is left to the clipping.
find_growth_breaks <- function(panel, but) {
  growth <- growth_matrix(panel)
  year <- max(1, round(periods_a_year(panel)))
  usual <- rep(usual_values(growth)$centre, each = nrow(growth))
  steps <- rbind(0, growth - usual) / periods_a_year(panel)
  # The level starts a period before the first growth.
  levels <- panel
  levels$calendar$start <- panel$calendar$start - panel$calendar$step
  known <- !is.na(rbind(growth, NA)) | !is.na(rbind(NA, growth))
  level <- replace(apply(replace(steps, is.na(steps), 0), 2, cumsum), !known, NA)
  levels$values <- array(level, c(dim(level), 1))
  moves <- extreme_moves(levels)
  if (is.null(moves)) return(NULL)
  breaks <- breaks_among(levels, moves[moves$extreme & !moves$column %in% but, ], "output")
  undone <- function(column, period, change) {
    after <- level[period:min(period + year, nrow(level)), column]
    change < 0 && any(after - after[[1]] > -change / 2, na.rm = TRUE)
  }
  lasting <- !as.logical(.mapply(undone, breaks[c("column", "period", "change")], NULL))
  breaks <- breaks[lasting, ]
  breaks$period <- breaks$period - 1
  break_findings(panel, breaks, sprintf(
    "%s is %s in %s, which implies a lasting %s in the level.", column_labels(panel, breaks$column),
    significant(growth[cbind(breaks$period, breaks$column)], 3), panel_label(panel, breaks$period),
    ifelse(breaks$change > 0, "leap", "drop")
  ))
}

find_growth_seasons <- function(fit) {
  seasonal_findings(fit$panel, growth = TRUE)
}

find_odd_design <- function(fit) {
  unused <- !is.null(fit$settings$covariates) && identical(colnames(fit$design$x), "(Intercept)")
  bind_findings(list(
    if (unused) {
      note("unused", "`covariates` is not used, because `membership` names none of its columns.")
    },
    note("standardised", sprintf(
      "`%s` has negative values, so it is standardised rather than divided by the mean.",
      as.character(fit$design$standardised)
    ))
  ))
}
