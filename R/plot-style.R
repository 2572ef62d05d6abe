# What all plots share: colours, theme, labels and axes.

#' @importFrom ggplot2 aes element_blank element_text facet_grid facet_wrap geom_hline geom_line
#'   geom_linerange geom_point geom_polygon geom_rect geom_ribbon geom_text geom_tile ggplot
#'   guide_axis labs scale_colour_manual scale_fill_manual scale_x_continuous scale_y_continuous
#'   theme vars
NULL

# From the palette of Okabe and Ito, which stays distinct under the common colour blindnesses.
plot_colours <- c(
  blue = "#0072B2", red = "#D55E00", green = "#009E73", purple = "#CC79A7", orange = "#E69F00",
  sky = "#56B4E9", ink = "#222222"
)

# Text shrinks as the panels do.
plot_theme <- function(panels = 1) {
  small <- if (panels > 24) 6.5 else if (panels > 6) 7.5 else 9
  gap <- if (panels > 24) 3 else 8
  ggplot2::theme_minimal(base_size = 11) + theme(
    plot.background = ggplot2::element_rect(fill = "white", colour = NA),
    plot.title = element_text(face = "bold", size = 12),
    plot.subtitle = element_text(size = 10),
    plot.caption = element_text(hjust = 0, size = 8, colour = "grey30"),
    plot.title.position = "plot", plot.caption.position = "plot",
    plot.margin = ggplot2::margin(6, 14, 6, 6),
    panel.grid.minor = element_blank(),
    panel.grid.major = ggplot2::element_line(linewidth = 0.3),
    panel.spacing = ggplot2::unit(gap, "pt"),
    axis.title = element_text(size = 9.5), axis.text = element_text(size = small),
    strip.text = element_text(
      size = small + 0.5, face = "bold", margin = ggplot2::margin(2, 1, 2, 1)
    ),
    legend.position = "bottom", legend.title = element_text(size = 9),
    legend.margin = ggplot2::margin(), legend.box.spacing = ggplot2::unit(5, "pt")
  )
}

# ggplot2 does not wrap text, so it is wrapped here to fit a plot 6.5 inches wide.
plot_labels <- function(title, subtitle = NULL, caption = NULL, ...) {
  wrap <- function(text, width) {
    if (length(text) > 0) paste(strwrap(paste(text, collapse = " "), width), collapse = "\n")
  }
  labs(title = wrap(title, 62), subtitle = wrap(subtitle, 84), caption = wrap(caption, 106), ...)
}

# Small panels get few breaks. Side by side, they keep them `clear` of the edges (as a share of the
# axis), where neighbours' labels would meet.
panel_breaks <- function(panels, clear = if (panels > 24) 0.12 else if (panels > 1) 0.04 else 0) {
  function(limits) {
    for (n in (if (panels > 16) 2 else if (panels > 2) 3 else 6) + 0:3) {
      breaks <- pretty(limits, n)
      place <- as.numeric(breaks - limits[[1]]) / as.numeric(limits[[2]] - limits[[1]])
      inside <- which(abs(place - 0.5) <= 0.5 - clear)
      if (length(inside) > 1) break
    }
    if (panels > 16 && length(inside) > 3) inside <- inside[c(TRUE, FALSE)]
    stats::setNames(breaks, attr(breaks, "labels"))[inside]
  }
}

x_axis <- function(panels, ...) {
  scale_x_continuous(..., breaks = panel_breaks(panels), guide = guide_axis(check.overlap = TRUE))
}

y_axis <- function(panels, breaks = NULL) {
  breaks <- breaks %||% panel_breaks(if (panels > 3) panels else 1, clear = 0)
  scale_y_continuous(breaks = breaks, guide = guide_axis(check.overlap = TRUE))
}

time_axis <- function(time, panels = 1, expand = 0.02) {
  scale <- if (inherits(time, "Date")) ggplot2::scale_x_date else scale_x_continuous
  scale(
    breaks = panel_breaks(panels), expand = c(expand, 0), guide = guide_axis(check.overlap = TRUE)
  )
}

# Years speak for themselves.
time_title <- function(time) {
  labs(x = if (!inherits(time, "Date")) "Period")
}

# An axis of units at positions 1, 2, ... Names that would overlap are left out.
unit_axis <- function(names, expand = 0.6) {
  at <- unique(round(seq(1, length(names), length.out = min(length(names), 60))))
  dodge <- length(at) > 30 && max(nchar(names)) <= 4
  list(
    scale_y_continuous(
      NULL,
      breaks = at, labels = names[at], expand = c(0, expand),
      guide = guide_axis(check.overlap = TRUE, n.dodge = 1 + dodge)
    ),
    if (length(at) > 24) theme(axis.text.y = element_text(size = 6.5))
  )
}

# Colours from white to blue for a share or a size, or from red through white to blue around zero.
fill_scale <- function(name, limits, signed = FALSE) {
  colours <- c("#F7F7F7", "#8DC1E0", plot_colours[["blue"]], "#003A5C")
  if (signed) colours <- c("#6E2F00", plot_colours[["red"]], "#F0B488", colours)
  if (!signed && limits[[2]] <= 0) colours <- rev(colours)
  bar <- ggplot2::guide_colourbar(barwidth = 10, barheight = 0.5, title.vjust = 1)
  ggplot2::scale_fill_gradientn(
    name = name, colours = colours, limits = limits, na.value = "grey75", guide = bar
  )
}
