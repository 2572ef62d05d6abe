# Users' beliefs about the gap and the natural rate.

belief_names <- c("gap", "natural_rate")

# NULL, or a tibble of from, to, mean, sd and unit.
check_beliefs <- function(x, name, call) {
  if (is.null(x)) return(NULL)
  if (!is_belief_table(x)) {
    wanted <- "a table of up to 100 rows with `from`, `mean`, `sd` and perhaps `to` and `unit`"
    stop_argument(x, name, wanted, call)
  }
  x <- as.list(x)
  beliefs <- tibble::tibble(
    from = x$from, to = x$to %||% x$from, mean = x$mean, sd = x$sd, unit = x$unit %||% NA
  )
  rows <- nrow(beliefs)
  for (column in c("from", "mean", "sd")) {
    absent <- which(is.na(beliefs[[column]]))
    if (length(absent) > 0) {
      stop_input("{.arg {name}} has no {.field {column}} in row {first_few(absent)}.", call = call)
    }
  }
  if (!is_within(beliefs$mean, rows, -100, 100) || !is_within(beliefs$sd, rows, 0.01, 1000)) {
    stop_input(
      "Each belief in {.arg {name}} needs a {.field mean} from -100 to 100, and an {.field sd} from
       0.01 to 1,000.",
      call = call
    )
  }
  beliefs
}

is_belief_table <- function(x) {
  needed <- c("from", "mean", "sd")
  if (!is.list(x)) return(FALSE)
  rows <- max(lengths(x), 1)
  all(
    needed %in% names(x), names(x) %in% c(needed, "to", "unit"), !duplicated(names(x)),
    vapply(x, is.atomic, NA), lengths(x) %in% c(1, rows), rows <= 100
  )
}

# The prior's beliefs as Rust reads them. An `early` vintage leaves out those that it does not
# cover. A belief is a unit's `own` unless it is about the aggregate of several.
belief_specs <- function(settings, panel, weights, early, call) {
  prior <- settings$prior
  if (!is.null(prior$natural_rate) && panel$responses < 2) {
    stop_input("A belief about the natural rate needs unemployment in the data.", call = call)
  }
  specs <- function(name, component, series) {
    lapply(seq_len(NROW(prior[[name]])), function(row) {
      belief <- prior[[name]][row, ]
      place <- place_belief(belief, name, row, panel, weights, call)
      if (is.character(place) && !early) {
        stop_input("Belief {row} in {.arg {name}} is about {place}.", call = call)
      }
      own <- !is.na(belief$unit) || length(weights) == 1
      if (!own && !is.null(settings[["national"]])) stop_national_belief(name, row, call)
      numbers <- lapply(belief[c("mean", "sd")], as.double)
      if (is.list(place)) c(place, component = component, series = series, numbers, own = own)
    })
  }
  found <- c(specs("gap", "cycle", 1), specs("natural_rate", "trend", 2))
  found[lengths(found) > 0]
}

stop_national_belief <- function(name, row, call) {
  stop_input(
    c(
      "Belief {row} in {.arg {name}} is about the aggregate, which {.arg national} settles.",
      i = "State it in the prior of the nation's fit, or name the {.field unit} that it is about."
    ),
    call = call
  )
}

# Its `first` and `last` periods and its `weights`; or, as text, what the panel lacks.
place_belief <- function(belief, name, row, panel, weights, call) {
  if (is.na(belief$to)) belief$to <- belief$from
  field <- function(column) sprintf("%s$%s[%d]", name, column, row)
  first <- panel_period(panel, belief$from, field("from"), call)
  last <- panel_period(panel, belief$to, field("to"), call, end = TRUE)
  if (first < 1 || first > last || last > nrow(panel$values)) {
    return(sprintf(
      "%s to %s, which does not run forwards within the sample, %s to %s",
      belief$from, belief$to, panel_label(panel, 1), last_label(panel)
    ))
  }
  if (!is.na(belief$unit)) {
    weights <- as.double(unit_text(unit_labels(panel)) %in% unit_text(belief$unit))
    if (sum(weights) == 0) return(paste0(quoted(belief$unit), ", which is not a unit of the data"))
  }
  list(first = first, last = last, weights = unname(weights))
}
