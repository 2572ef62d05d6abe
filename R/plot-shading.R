# Shading recessions.

# The parts of `recessions` that fall within `time`, as a data frame of `from` and `to`.
recession_spans <- function(recessions, time, call) {
  if (is.null(recessions)) return(NULL)
  columns <- recession_columns(recessions, call)
  turning <- columns[[1]] == "peak"
  ends <- unname(as.list(recessions)[columns])
  if (inherits(time, "Date")) {
    ends <- Map(optional_dates, ends, paste0("recessions$", columns), list(call))
  }
  check_spans(ends, inherits(time, "Date"), call)
  # `start` and `end` are both periods in recession, and a period is drawn around its date.
  steps <- diff(sort(unique(as.numeric(time))))
  half <- if (turning || length(steps) == 0) 0 else stats::median(steps) / 2
  spans <- data.frame(
    from = pmax(ends[[1]] - half, min(time)),
    to = pmin(ends[[2]] + half, max(time), na.rm = TRUE)
  )
  spans[spans$from < spans$to, ]
}

# The names of the two columns that date `recessions`.
recession_columns <- function(recessions, call) {
  turning <- all(c("peak", "trough") %in% names(recessions))
  columns <- if (turning) c("peak", "trough") else c("start", "end")
  if (!is.data.frame(recessions) || !all(columns %in% names(recessions))) {
    wanted <- "a data frame with `peak` and `trough`, like us_recessions, or `start` and `end`"
    stop_argument(recessions, "recessions", wanted, call)
  }
  columns
}

check_spans <- function(ends, dated, call) {
  if (!dated && !all(vapply(ends, function(x) is.numeric(x) && !is.object(x), NA))) {
    stop_input("{.arg recessions} must hold numbers, as the plot's time does.", call = call)
  }
  wrong <- which(is.na(ends[[1]]) | ends[[1]] > ends[[2]])
  if (length(wrong) > 0) {
    stop_input(
      "Each row of {.arg recessions} must have a start and run forwards, but see row
       {first_few(wrong)}.",
      call = call
    )
  }
}

recession_layer <- function(spans, low = -Inf, high = Inf, alpha = 0.2) {
  if (NROW(spans) == 0) return(NULL)
  geom_rect(
    aes(xmin = .data$from, xmax = .data$to), spans,
    ymin = low, ymax = high, fill = "grey40", alpha = alpha, inherit.aes = FALSE
  )
}

shading_note <- function(recessions) {
  if (!is.null(recessions)) "Grey bars mark recessions."
}
