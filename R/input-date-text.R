# Dates written as text.

# Each form is a pattern for lower-case text, and what its groups hold: y year, p period of the
# year, m month, d day, and a and b for a day and month in unknown order. `months` is the length of
# the period that the form states.
text_forms <- local({
  form <- function(pattern, groups, months = NA_integer_) {
    list(pattern = paste0("^", pattern, "$"), groups = strsplit(groups, "")[[1]], months = months)
  }
  year <- "([12][0-9]{3})"
  two <- "([0-9]{1,2})"
  name <- "([a-z]{3,9})[.]?"
  gap <- "[-:/._, ]*"
  mark <- "[-/. ] ?"
  clock <- "(?:[t ][0-9]{1,2}:[0-9]{2}(?::[0-9.]+)? ?(?:[ap]m|z|utc|gmt|[-+][0-9:]{2,5})?)?"
  list(
    form(paste0(year, mark, two, mark, two, clock), "ymd"),
    form(paste0(year, gap, "q ?0?([1-4])"), "yp", 3L),
    form(paste0("q([1-4])", gap, year), "py", 3L),
    form(paste0("([1-4])q", gap, year), "py", 3L),
    form(paste0(year, gap, "[hs]([12])"), "yp", 6L),
    form(paste0(year, gap, "m", two), "yp", 1L),
    form(year, "y", 12L),
    form(paste0(year, "[-/]", two), "ym"),
    form(paste0(two, "[-/.]", year), "my"),
    form(paste0(year, "([01][0-9])"), "ym"),
    form(paste0(year, "([01][0-9])([0-3][0-9])"), "ymd"),
    form(paste0(name, gap, year), "my"),
    form(paste0(year, gap, name), "ym"),
    form(paste0(two, "(?:st|nd|rd|th)?", gap, name, gap, year, clock), "dmy"),
    form(paste0(name, gap, two, "(?:st|nd|rd|th)?[-/, ]+", year, clock), "mdy"),
    form(paste0(year, gap, name, gap, two), "ymd"),
    form(paste0(two, mark, two, mark, year, clock), "aby")
  )
})

month_number <- function(text) {
  names <- c(tolower(month.name), tolower(month.abb), "sept", 1:12, sprintf("%02d", 1:12))
  c(1:12, 1:12, 9, 1:12, 1:12)[match(text, names)]
}

# For each text: `day` (NA if it is no date), `swapped` (the same, but read month first where the
# order is unknown), `months`, and whether it is `monthly`, naming no day.
match_dates <- function(text) {
  text <- gsub("[\u2010\u2011\u2013\u2212]", "-", trim_text(text))
  text <- tolower(gsub("\\h+", " ", text, perl = TRUE))
  n <- length(text)
  day <- swapped <- rep(NA_real_, n)
  months <- rep(NA_integer_, n)
  monthly <- logical(n)
  left <- which(grepl("[0-9]{4}", text))
  for (form in text_forms) {
    if (length(left) == 0) break
    hit <- left[grepl(form$pattern, text[left], perl = TRUE)]
    if (length(hit) == 0) next
    days <- form_days(form, text[hit])
    day[hit] <- days[[1]]
    swapped[hit] <- days[[length(days)]]
    months[hit] <- form$months
    monthly[hit] <- !any(c("d", "a") %in% form$groups)
    left <- setdiff(left, hit)
  }
  list(day = day, swapped = swapped, months = months, monthly = monthly)
}

form_days <- function(form, text) {
  group <- function(letter) {
    sub(form$pattern, paste0("\\", match(letter, form$groups)), text, perl = TRUE)
  }
  number <- function(letter) if (letter %in% form$groups) as.double(group(letter)) else 1
  year <- number("y")
  if ("a" %in% form$groups) {
    list(civil_day(year, number("b"), number("a")), civil_day(year, number("a"), number("b")))
  } else if ("m" %in% form$groups) {
    list(civil_day(year, month_number(group("m")), number("d")))
  } else {
    list(civil_day(year, (number("p") - 1) * form$months + 1, 1))
  }
}

is_date_text <- function(text) {
  labels <- unique(text)
  found <- match_dates(labels)
  (!is.na(found$day) | !is.na(found$swapped))[match(text, labels)]
}

is_decimal_year <- function(text) {
  grepl("^[12][0-9]{3}([.,][0-9]+)?$", text)
}

# `order` is "dmy" or "mdy" if the user has said which.
text_stamps <- function(text, name, call, order = NULL) {
  labels <- unique(text)
  position <- match(text, labels)
  labels <- trim_text(labels)
  if (all(is_decimal_year(labels))) {
    return(year_stamps(as.double(chartr(",", ".", labels))[position], name, call))
  }
  utc <- grep("^[-0-9]{10}T[0-9:.]{8,15}Z$", labels, value = TRUE)
  utc <- as.POSIXct(utc, "UTC", format = "%Y-%m-%dT%H:%M:%OSZ")
  if (length(utc) == length(labels) && !anyNA(utc)) {
    return(new_stamps(clock_days(as.double(utc), "UTC", name, call)[position]))
  }
  found <- match_dates(labels)
  if (identical(order, "dmy")) found$swapped <- found$day
  if (identical(order, "mdy")) found$day <- found$swapped
  unread <- is.na(found$day) & is.na(found$swapped)
  if (any(unread)) stop_unread_dates(labels[unread], name, call)
  check_one_kind(labels, found, name, call)
  day <- settle_day_order(labels, found, name, call)
  new_stamps(day[position], found$months[[1]], all(found$monthly))
}

has_short_year <- function(text) {
  grepl("^([0-9]{1,2}[-/. ])?([0-9]{1,2}|[a-z]{3,9}|q[1-4])[-/. ][0-9]{2}$", tolower(text))
}

stop_unread_dates <- function(labels, name, call) {
  hint <- if (has_short_year(labels[[1]])) {
    "A two-digit year leaves the century ambiguous. Write years in full."
  } else if (all(grepl("^[0-9]{5}$", labels))) {
    "If these are a spreadsheet's day numbers, format the column as dates and save it again."
  } else {
    date_forms
  }
  stop_input(
    c("{.var {name}} has text that is not a date: {first_few(labels, quote = TRUE)}.", i = hint),
    call = call
  )
}

check_one_kind <- function(labels, found, name, call) {
  stated <- ifelse(is.na(found$months), 1L, found$months)
  if (any(stated != stated[[1]])) {
    stop_input(
      c(
        "{.var {name}} mixes frequencies: {first_few(labels[!duplicated(stated)], quote = TRUE)}.",
        i = "Keep the rows of one frequency."
      ),
      call = call
    )
  }
  # 200501 to 200504, then 200601: four quarters, or four months of each year?
  numbered <- all(grepl("^[0-9]{4}[-/]?0?[1-4]$", labels))
  if (numbered && length(unique(substr(labels, 1, 4))) > 1) {
    stop_input(
      c(
        "{.var {name}} is ambiguous: {first_few(labels, quote = TRUE)} may be months or quarters.",
        i = "Write quarters as 2005Q1 and months as 2005M01."
      ),
      call = call
    )
  }
}

# Day first or month first? One reading may be impossible, or leave far more of its calendar empty.
settle_day_order <- function(labels, found, name, call) {
  readings <- Filter(Negate(anyNA), unique(list(found$day, found$swapped)))
  if (length(readings) == 1) return(readings[[1]])
  if (length(readings) == 0) {
    stop_input(
      "{.var {name}} has the day first in {quoted(labels[is.na(found$swapped)][[1]])} but the month
       first in {quoted(labels[is.na(found$day)][[1]])}.",
      call = call
    )
  }
  placed <- lapply(readings, function(day) {
    tryCatch(
      place_rows(new_stamps(unique(day)), NULL, name, call),
      regcycle_error_input = function(error) NULL
    )
  })
  filled <- vapply(placed, function(x) if (is.null(x)) 0 else length(x$period) / x$n, 0)
  if (max(filled) > 0 && (max(filled) >= 3 * min(filled) || identical(placed[[1]], placed[[2]]))) {
    return(readings[[which.max(filled)]])
  }
  stop_day_order(labels, found, which(found$day != found$swapped)[[1]], name, call)
}

stop_day_order <- function(labels, found, at, name, call) {
  stop_input(
    c(
      "{.var {name}} is ambiguous: {quoted(labels[[at]])} may be {as_date(found$day[[at]])} (day
       first) or {as_date(found$swapped[[at]])} (month first), and the spacing does not settle it.",
      i = "Convert the dates with {.code as.Date(x, format = )}, or give {.fn read_series} a
           {.arg date_order}."
    ),
    call = call
  )
}
