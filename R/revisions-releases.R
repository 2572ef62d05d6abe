# From the user's `vintages` to whole data sets, oldest first.

# The `labels` of the releases and the `data` of each. `keys` names the columns of time and unit.
split_releases <- function(vintages, keys, call) {
  column <- intersect(c("vintage", "realtime_start"), names(vintages))[1]
  if (is.data.frame(vintages) && nrow(vintages) > 0 && !is.na(column)) {
    table <- tibble::as_tibble(as.data.frame(vintages), .name_repair = "minimal")
    return(split_table(table, column, keys, call))
  }
  if (!rlang::is_bare_list(vintages) || length(vintages) == 0) {
    wanted <- "a data frame with a column `vintage` or `realtime_start`, or a list of data sets"
    stop_argument(vintages, "vintages", wanted, call)
  }
  named <- rlang::is_named(vintages) && !anyDuplicated(names(vintages))
  list(labels = if (named) names(vintages) else seq_along(vintages), data = vintages)
}

split_table <- function(table, column, keys, call) {
  labels <- unique(table[[column]])
  stamps <- read_stamps(labels, column, call)
  sorted <- order(stamps$day %||% labels)
  labels <- labels[sorted]
  release <- match(table[[column]], labels)
  data <- if (column == "realtime_start" && "realtime_end" %in% names(table)) {
    rows_in_force(table, release, stamps$day[sorted], call)
  } else if (holds_only_changes(table, release, keys)) {
    inform_regcycle(
      "{.arg vintages} holds only new and changed values, so each is carried on to later releases.",
      "vintages"
    )
    carry_forward(table, release, keys)
  } else {
    lapply(split(seq_along(release), release), function(rows) table[rows, ])
  }
  list(labels = labels, data = data)
}

# In ALFRED's archive a value holds from `realtime_start` to `realtime_end`, or still does.
rows_in_force <- function(table, release, days, call) {
  end <- as.double(optional_dates(table$realtime_end, "realtime_end", call))
  end[is.na(end)] <- Inf
  if (is.null(days)) stop_not_dates(table$realtime_start, "realtime_start", call)
  lapply(seq_along(days), function(k) table[release <= k & end >= days[[k]], ])
}

# Such an archive never repeats a row's values, and some release is far shorter than an earlier one.
# Whole releases that start late do repeat theirs, and may have another base year.
holds_only_changes <- function(table, release, keys) {
  sizes <- tabulate(release)
  if (length(keys) == 0 || !all(keys %in% names(table)) || all(sizes >= cummax(sizes) / 2)) {
    return(FALSE)
  }
  cell <- row_text(table, keys)
  rows <- order(match(cell, cell), release)
  dates <- c("vintage", "realtime_start", "realtime_end")
  values <- row_text(table, setdiff(names(table), dates))[rows]
  !anyDuplicated(paste(release, cell)) && !any(values[-1] == values[-length(rows)])
}

# Each release with every row so far. In a table of several series, NA is one that did not change.
carry_forward <- function(table, release, keys) {
  cell <- row_text(table, keys)
  cell <- match(cell, cell)
  latest <- function(rows, cells) rev(rows)[match(cells, cell[rev(rows)])]
  lapply(seq_len(max(release)), function(k) {
    rows <- intersect(order(release), which(release <= k))
    cells <- sort(unique(cell[rows]))
    whole <- table[latest(rows, cells), ]
    for (j in which(vapply(whole, function(x) is.null(dim(x)) && anyNA(x), NA))) {
      whole[[j]] <- table[[j]][latest(rows[!is.na(table[[j]][rows])], cells)]
    }
    whole
  })
}

# The order of a list of releases, by their last periods. Those that end together keep their order,
# or have it reversed if the list runs backwards.
oldest_first <- function(panels) {
  ends <- vapply(panels, function(panel) as.double(panel_time(panel, nrow(panel$values))), 0)
  if (!is.unsorted(ends)) return(seq_along(ends))
  inform_regcycle(
    "{.arg vintages} do not run from the oldest to the newest, so they are sorted by their ends.",
    "vintages"
  )
  if (is.unsorted(rev(ends))) order(ends) else rev(seq_along(ends))
}

warn_short_releases <- function(panels, labels) {
  sizes <- vapply(panels, function(panel) sum(!is.na(panel$values)), 0)
  short <- which(sizes < cummax(sizes) / 2)
  if (length(short) == 0) return(invisible())
  warn_regcycle(
    c(
      "{length(short)} vintage{?s} {?has/have} under half the values of an earlier one:
       {first_few(labels[short], quote = TRUE)}.",
      x = "The first starts in {panel_label(panels[[short[[1]]]], 1)}, and each is fitted on its own
           rows alone.",
      i = "Give each release its whole history, or one table of only the new and changed values."
    ),
    "vintages"
  )
}
