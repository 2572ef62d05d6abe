# Names above the dots of a scatter plot, where there is room for them.

room_for_names <- function(table) {
  ggplot2::expansion(c(0.05, if (nlevels(table$panel) > 3) 0.22 else 0.1))
}

# `table` has unit, panel, x and y, and a row whose unit is NA gets no name. Both axes include zero,
# and the panels share their y axis unless it is `free`.
dot_names <- function(table, free) {
  panels <- split(table, table$panel, drop = TRUE)
  grid <- ggplot2::wrap_dims(length(panels))
  size <- if (length(panels) > 4) 2.2 else 2.6
  named <- do.call(rbind, lapply(panels, function(dots) {
    heights <- range(0, if (free) dots$y else table$y)
    place_names(dots, heights, c(5.2 / grid[[2]], 3.4 / grid[[1]] - 0.25), size)
  }))
  list(
    # A long name lies above several dots, so a tick says whose it is.
    ggplot2::geom_segment(
      aes(xend = .data$x, yend = .data$top), named[nchar(named$name) > 4, ],
      colour = "grey20", linewidth = 0.25
    ),
    geom_text(
      aes(y = .data$top, label = .data$name, hjust = .data$hjust), named,
      vjust = 0, size = size, colour = "grey20"
    )
  )
}

# The dots whose names cover no other dot or name, in a panel of so many `inches` across and up.
# Those furthest from the middle have the first choice.
place_names <- function(dots, heights, inches, size) {
  share <- function(x, ends) (x - ends[[1]]) / max(diff(ends), 1e-12)
  # Names turn inwards, so that they stay in the panel.
  dots$hjust <- share(dots$x, range(0, dots$x))
  x <- inches[[1]] * dots$hjust
  y <- inches[[2]] * share(dots$y, heights)
  away <- (x - stats::median(x))^2 + (y - stats::median(y))^2
  rows <- utils::head(intersect(order(-away), which(!is.na(dots$unit))), 60)
  names <- as.character(short_names(dots$unit[rows], if (inches[[1]] < 2) 22 else 28))
  long <- nchar(names) > 4
  width <- 0.022 * size * nchar(names) + 0.05
  left <- x[rows] - ifelse(long, dots$hjust[rows], 0.5) * width
  bottom <- y[rows] + ifelse(long, 0.06, 0.045)
  height <- 0.035 * size
  kept <- integer()
  for (i in seq_along(rows)) {
    covers <- x > left[[i]] - 0.02 & x < left[[i]] + width[[i]] + 0.02 &
      y > bottom[[i]] - 0.02 & y < bottom[[i]] + height + 0.02
    meets <- left[kept] < left[[i]] + width[[i]] & left[[i]] < left[kept] + width[kept] &
      abs(bottom[kept] - bottom[[i]]) < 1.2 * height
    if (!any(covers, meets) && length(kept) < if (nrow(dots) > 200) 6 else 60) kept <- c(kept, i)
  }
  dots <- dots[rows[kept], ]
  dots$name <- names[kept]
  dots$hjust[!long[kept]] <- 0.5
  dots$top <- heights[[1]] + diff(heights) * bottom[kept] / inches[[2]]
  dots
}
