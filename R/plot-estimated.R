# How plots tell estimates from data, for tables with the columns `estimated` and `extrapolated`.

# Which rows are estimates of the series itself?
is_stand_in <- function(table) {
  (table[["estimated"]] %||% logical(nrow(table))) & (table[["component"]] %||% "") == "observed"
}

without_stand_ins <- function(table) {
  table$estimate[is_stand_in(table)] <- NA
  table
}

# The dashed part of the lines, which reaches to the data on either side. `table` is in the order of
# its `path` and time.
stand_in_layer <- function(table, linewidth) {
  dashed <- is_stand_in(table)
  if (!any(dashed)) return(NULL)
  joined <- diff(as.integer(table$path)) == 0
  near <- dashed | c(dashed[-1] & joined, FALSE) | c(FALSE, dashed[-length(dashed)] & joined)
  table$estimate[!near] <- NA
  geom_line(
    aes(colour = .data$line), table,
    linetype = "22", linewidth = linewidth, na.rm = TRUE, show.legend = FALSE
  )
}

# A line that has no data is dashed in the legend too.
line_legend <- function(table) {
  dashed <- as.vector(tapply(is_stand_in(table), droplevels(table$line), all))
  if (!any(dashed)) return("legend")
  ggplot2::guide_legend(override.aes = list(linetype = ifelse(dashed, "22", "solid")))
}

# For each unit and series whose figures stop before the table does, the last row that they cover.
# Rows in which `extrapolated` is NA do not count.
last_published <- function(table) {
  if (!any(table[["extrapolated"]], na.rm = TRUE)) return(table[0, ])
  table <- table[!is.na(table$extrapolated), ]
  table <- table[order(table$time, decreasing = TRUE), ]
  covered <- table[!table$extrapolated, ]
  last <- covered[!duplicated(covered[c("unit", "series")]), ]
  last[last$time < table$time[[1]], ]
}

stop_layer <- function(table) {
  last <- last_published(table)
  if (nrow(last) == 0) return(NULL)
  ggplot2::geom_vline(
    aes(xintercept = .data$time), last,
    linetype = "dotted", colour = "grey25", linewidth = 0.4
  )
}

# The same in a heat map, whose tiles are `step` wide.
stop_ticks <- function(table, step) {
  last <- last_published(table)
  if (nrow(last) == 0) return(NULL)
  last$edge <- last$middle + step / 2
  ends <- aes(x = .data$edge, xend = .data$edge, y = .data$row - 0.5, yend = .data$row + 0.5)
  ggplot2::geom_segment(ends, last, inherit.aes = FALSE, linewidth = 0.5)
}

estimated_note <- function(table, mark = "dotted line") {
  stops <- nrow(last_published(table)) > 0
  c(
    if (any(is_stand_in(table))) "Dashed lines are estimates, not data.",
    if (stops) paste0("Published figures are missing after the ", mark, ".")
  )
}
