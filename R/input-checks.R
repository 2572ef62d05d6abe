# Checks of the values in a panel.

# `where` turns positions into text for the message.
check_numeric <- function(x, name, call, where = function(rows) paste("position", rows)) {
  if (is.numeric(x) || (is.logical(x) && all(is.na(x)))) return(invisible())
  check_not_text(x, name, call, where)
  stop_input("{.var {name}} must be numeric, not {describe(x)}.", call = call)
}

check_not_text <- function(x, name, call, where = function(rows) paste("row", rows)) {
  if (!is.character(x) && !is.factor(x)) return(invisible())
  text <- trim_text(as.character(x))
  odd <- which(!is.na(text) & is.na(suppressWarnings(as.double(text))))
  if (length(odd) == 0) odd <- seq_along(text)
  shown <- utils::head(odd, 3)
  shown <- paste0(quoted(text[shown]), " (", where(shown), ")")
  stop_input(
    c(
      "{.var {name}} must be numeric, but holds text: {first_few(shown, length(odd))}.",
      i = "Convert it to numbers, with NA where missing. {.fn read_series} does so for a file."
    ),
    call = call
  )
}

spelling_key <- function(labels) {
  sub("[.]$", "", tolower(trim_text(as.character(labels))))
}

# "TX" and "tx " that never share a period are one unit, which would be fitted as two.
check_spellings <- function(groups, period, call) {
  if (is.null(groups)) return(invisible())
  key <- spelling_key(groups$labels)
  for (shared in unique(key[duplicated(key)])) {
    if (!anyDuplicated(period[groups$index %in% which(key == shared)])) {
      stop_input(
        "One unit seems to be spelt in several ways: {quoted(groups$labels[key == shared])}.",
        call = call
      )
    }
  }
}

# Such as `"TX" in 2009 Q3`, for positions in a [period, unit] matrix.
cell_labels <- function(panel, cells) {
  n <- dim(panel$values)[[1]]
  shown <- utils::head(cells, 3) - 1
  when <- panel_label(panel, shown %% n + 1)
  if (!is.null(panel$units)) when <- paste(quoted(panel$units[shown %/% n + 1]), "in", when)
  first_few(when, length(cells))
}

# Such as `gdp for "TX"`, for each position in a [unit, series] matrix.
column_labels <- function(panel, columns) {
  units <- dim(panel$values)[[2]]
  what <- sprintf("`%s`", panel$series[(columns - 1) %/% units + 1])
  if (is.null(panel$units)) return(what)
  sprintf("%s for %s", what, quoted(panel$units[(columns - 1) %% units + 1]))
}

# The first few of those, as one text.
series_labels <- function(panel, columns) {
  first_few(column_labels(panel, utils::head(columns, 3)), length(columns))
}

check_panel_finite <- function(panel, call) {
  values <- panel$values
  if (!anyNA(values) && is.finite(sum(values))) return(invisible())
  odd <- sort(c(which(is.nan(values)), which(is.infinite(values))))
  if (length(odd) == 0) return(invisible())
  size <- length(values) / length(panel$series)
  k <- (odd[[1]] - 1) %/% size + 1
  odd <- odd[odd <= k * size]
  stop_input(
    c(
      "{.code {panel$series[[k]]}} is {values[[odd[[1]]]]} for
       {cell_labels(panel, odd - (k - 1) * size)}.",
      i = "Is it the log of zero or of a negative number? Use NA for a missing value."
    ),
    call = call
  )
}

# In an `early` vintage of a panel, a unit's series may not have begun, or had time to vary.
check_panel_varies <- function(panel, call = caller_env(), early = FALSE) {
  spread <- apply(panel$values, 2:3, function(x) {
    x <- x[!is.na(x)]
    if (length(x) == 0) NA else diff(range(x)) > 1e-12 * max(abs(x))
  })
  if (early && all(colSums(spread, na.rm = TRUE) > 0)) return(invisible(panel))
  if (anyNA(spread)) {
    stop_input(
      c("Every value is missing in {series_labels(panel, which(is.na(spread)))}.",
        i = "Drop it from the data."),
      call = call
    )
  }
  if (!all(spread)) {
    stop_input(
      c("The data are constant in {series_labels(panel, which(!spread))}.",
        i = "A series that never changes has no cycle. Drop it from the data."),
      call = call
    )
  }
  invisible(panel)
}

# A quarterly series merged into a monthly table has a value in every third row and no other.
check_series_frequency <- function(panel, call, remedy = NULL) {
  if (!panel$frequency %in% c(4, 12)) return(invisible())
  seen <- matrix(!is.na(panel$values), dim(panel$values)[[1]])
  counts <- colSums(seen)
  for (column in which(counts >= 6 & counts <= nrow(seen) / 3 + 1)) {
    apart <- panel$frequency / unique(diff(which(seen[, column])))
    if (length(apart) == 1 && apart %in% c(1, 4) && apart < panel$frequency) {
      stop_input(
        c(
          "The data mix frequencies: the rows are {frequency_name(panel$frequency)}, but
           {series_labels(panel, column)} is {frequency_name(apart)}.",
          i = "Bring the series to one frequency with {.fn to_frequency} before joining them.",
          i = remedy
        ),
        call = call
      )
    }
  }
}

check_periods <- function(panel, least, call) {
  if (nrow(panel$values) < least) {
    stop_input("The model needs at least {least} periods, not {nrow(panel$values)}.", call = call)
  }
}
