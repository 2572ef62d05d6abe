# Dates written as text.

quarter_words <- "q|t|k|kw|qtr|trim|quarter|quartal|trimestre|kwartaal|kvartal"

# Each form is a pattern for lower-case text, and what its groups hold: y year, p period of the
# year, m month, d day, and a and b for a day and month in unknown order. `months` is the length of
# the period that the form states.
text_forms <- local({
  form <- function(pattern, groups, months = NA_integer_) {
    list(pattern = paste0("^", pattern, "$"), groups = strsplit(groups, "")[[1]], months = months)
  }
  year <- "([12][0-9]{3})"
  two <- "([0-9]{1,2})"
  name <- "([a-z]{3,11})[.]?"
  gap <- "(?: del? |[-:/._, ]*)"
  quarter <- paste0("(?:", quarter_words, ")[.]? ?")
  nth <- "(?:[.\u00ba\u00b0]|st|nd|rd|th|er|e|eme)? ?"
  mark <- "[-/. ] ?"
  clock <- "(?:[t ][0-9]{1,2}:[0-9]{2}(?::[0-9.]+)? ?(?:[ap]m|z|utc|gmt|[-+][0-9:]{2,5})?)?"
  list(
    form(paste0(year, mark, two, mark, two, clock), "ymd"),
    form(paste0(year, gap, quarter, "0?([1-4])"), "yp", 3L),
    form(paste0(quarter, "([1-4])", gap, year), "py", 3L),
    form(paste0("([1-4])", nth, quarter, gap, year), "py", 3L),
    form(paste0(year, "[-:/ ]+([1-4])", nth, quarter), "yp", 3L),
    form(paste0(year, gap, "[hs]0?([12])"), "yp", 6L),
    form(paste0(year, gap, "mm?", two), "yp", 1L),
    form(year, "y", 12L),
    form(paste0(year, "[-/]", two), "ym"),
    form(paste0(two, "[-/.]", year), "my"),
    form(paste0(year, "([01][0-9])"), "ym"),
    form(paste0(year, "([01][0-9])([0-3][0-9])"), "ymd"),
    form(paste0(name, gap, year), "my"),
    form(paste0(year, gap, name), "ym"),
    form(paste0(two, "(?:st|nd|rd|th|er)?", gap, name, gap, year, clock), "dmy"),
    form(paste0(name, gap, two, "(?:st|nd|rd|th)?[-/, ]+", year, clock), "mdy"),
    form(paste0(year, gap, name, gap, two), "ymd"),
    form(paste0(two, mark, two, mark, year, clock), "aby")
  )
})

# English, German, French, Spanish, Italian, Portuguese, Dutch, Scandinavian and Polish.
month_names <- c(
  "january januar janner janvier enero gennaio janeiro januari styczen",
  "february februar fevrier febrero febbraio fevereiro februari luty",
  "march marz maerz mrz mars marzo marco maart mrt marts marzec",
  "april avril abril aprile kwiecien",
  "may mai mayo maggio maio mei maj",
  "june juni juin junio giugno junho czerwiec",
  "july juli juillet julio luglio julho lipiec",
  "august aout agosto augustus augusti sierpien",
  "september septembre septiembre setiembre settembre setembro wrzesien",
  "october oktober octobre octubre ottobre outubro pazdziernik",
  "november novembre noviembre novembro listopad",
  "december dezember decembre diciembre dicembre dezembro desember grudzien"
)

# Numbers, names, and each start of a name, of three letters or more, that fits one month only.
month_lookup <- local({
  names <- strsplit(month_names, " ")
  starts <- lapply(names, function(x) unique(substring(rep(x, each = 9), 1, 3:11)))
  months <- stats::setNames(rep(1:12, lengths(starts)), unlist(starts))
  months <- months[!names(months) %in% names(months)[duplicated(names(months))]]
  c(months, stats::setNames(c(1:12, 1:9), c(1:12, paste0(0, 1:9))))
})

month_number <- function(text) {
  unname(month_lookup[match(text, names(month_lookup))])
}

# For each text: `day` (NA if it is no date), `swapped` (the same, but read month first where the
# order is unknown), `months`, and whether it is `monthly`, naming no day.
match_dates <- function(text) {
  text <- gsub("[\u2010\u2011\u2013\u2212]", "-", trim_text(text))
  text <- plain_letters(gsub("\\h+", " ", text, perl = TRUE))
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
  (!is.na(found$day) | !is.na(found$swapped) | !is.na(fiscal_year(labels)))[match(text, labels)]
}

# The first year that a fiscal year's label names, as in 2004-05, 2004/2005 or FY2005; else NA.
fiscal_year <- function(text) {
  pattern <- "^(fy ?)?([12][0-9]{3})(?: ?[-/\u2013] ?([0-9]{2}|[0-9]{4}))?$"
  year <- rep(NA_real_, length(text))
  found <- grep(pattern, text, ignore.case = TRUE, perl = TRUE)
  group <- function(k) sub(pattern, paste0("\\", k), text[found], ignore.case = TRUE, perl = TRUE)
  first <- as.double(group(2))
  second <- as.double(group(3))
  follows <- second == first + 1 | second == (first + 1) %% 100
  replace(year, found, ifelse(ifelse(is.na(second), group(1) != "", follows), first, NA))
}

# One label such as 2004-05 is a month, but nobody publishes every thirteenth month.
are_fiscal_years <- function(labels) {
  !is.na(fiscal_year(labels[[1]])) && !anyNA(fiscal_year(labels)) &&
    (length(labels) > 1 || is.na(match_dates(labels)$day))
}

fiscal_stamps <- function(labels, position) {
  day <- month_day(12 * fiscal_year(labels))
  signal_findings(note("dates", sprintf(
    "Fiscal years are dated by the first year in their label: %s is %s.",
    quoted(labels[[1]]), format(as_date(day[[1]]))
  )))
  new_stamps(day[position], 12L)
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
  if (are_fiscal_years(labels)) return(fiscal_stamps(labels, position))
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
  } else if (!anyNA(fiscal_year(labels))) {
    "These are fiscal years, but some other dates are not. Write them all in one way."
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
