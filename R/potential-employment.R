# Employment as a series of the potential-output model.

# Its `values` by period within unit and the formula to be `kept`; or NULL. For input without a
# table, `sources` holds the series of `x` from which it was computed.
read_employment <- function(panel, formula, call) {
  series <- if (is.null(panel$data)) {
    own <- lapply(seq_along(panel$series), series_matrix, panel = panel)
    utils::modifyList(stats::setNames(own, panel$series), as.list(panel$employment$sources))
  }
  read <- read_in_data(panel, formula, "employment", call, series)
  if (is.null(read)) return(NULL)
  if (is.null(series)) {
    return(list(values = row_values(panel, read$value, "employment", call), kept = read$kept))
  }
  sources <- series[intersect(all.vars(read$code), names(series))]
  list(values = period_values(panel, read$value, call), kept = read$kept, sources = sources)
}

# A `ts` is matched by its dates and its columns' names, and other values by their position.
period_values <- function(panel, value, call) {
  block <- series_block(value, "employment", call)
  x <- as.matrix(block$values)
  size <- dim(panel$values)[1:2]
  dated <- !is.na(block$calendar$frequency)
  named <- size[[2]] > 1 && !is.null(colnames(x))
  units <- if (named) match(unit_text(panel$units), colnames(x)) else seq_len(size[[2]])
  if (ncol(x) != size[[2]] || anyNA(units) || !dated && nrow(x) != size[[1]]) {
    stop_input(
      "{.arg employment} must have a column for each unit of {.arg x}, and dates or a row for each
       of its {size[[1]]} periods.",
      call = call
    )
  }
  what <- "The data and `employment`"
  offset <- if (dated) calendar_offset(block$calendar, panel$calendar, what, call) else 0
  c(x[match(seq_len(size[[1]]) - offset, seq_len(nrow(x))), units])
}

gives_employment <- function(fit, formula) {
  panel <- as_reported(fit$panel)
  found <- read_employment(panel, formula, NULL)$values
  same_values(found, c(panel$values[, , length(panel$series)]))
}

check_no_employment <- function(panel, call) {
  if (!is.null(panel$employment)) {
    stop_input(
      c(
        "{.arg employment} can't be used with {.code pool = \"joint\"}.",
        i = "Use {.code pool = TRUE}, which fits each region given the nation."
      ),
      call = call
    )
  }
}
