# Users' labels, shortened to fit a plot.

# The user's text on one line of at most `width` characters. The middle goes, as names that share a
# beginning tend to differ at the end.
shorten <- function(text, width = 30) {
  text <- gsub("[[:cntrl:]]+", " ", text)
  size <- nchar(text)
  tail <- (width - 3) %/% 2
  cut <- paste0(substr(text, 1, width - 3 - tail), "...", substring(text, size - tail + 1))
  ifelse(size > width, cut, text)
}

# A factor of distinct short names, in the order given. States that do not fit get their codes.
short_names <- function(x, width) {
  distinct <- unique(x)
  names <- unit_text(distinct)
  if (any(nchar(names) > width)) names <- state_codes(names) %||% abridge(names, width)
  factor(match(x, distinct), seq_along(names), make.unique(names))
}

# Shortens names without making two alike. Those that cannot be told apart stay whole.
abridge <- function(text, width) {
  twins <- function(x) x %in% x[duplicated(x)]
  short <- shorten(drop_shared_words(text), width)
  for (rows in split(which(twins(short)), short[twins(short)])) {
    short[rows] <- shorten(drop_shared_words(text[rows]), width)
  }
  ifelse(twins(short), text, short)
}

# Drops the words with which all the names begin or end.
drop_shared_words <- function(text) {
  words <- strsplit(text, " ", fixed = TRUE)
  for (end in 1:2) {
    while (length(text) > 1 && all(lengths(words) > 1)) {
      if (length(unique(vapply(words, `[[`, "", 1))) > 1) break
      words <- lapply(words, `[`, -1)
    }
    words <- lapply(words, rev)
  }
  vapply(words, paste, "", collapse = " ")
}

# Postal codes if every label is a different US state, else NULL. Units numbered 1, 2, ... would
# pass for FIPS numbers, so those count only on request.
state_codes <- function(text, fips = FALSE) {
  rows <- match_states(text)
  if (!anyNA(rows) && !anyDuplicated(rows) && (fips || !any(grepl("[0-9]{1,5}$", text)))) {
    us_states$code[rows]
  }
}

# The characters that fit above one of so many panels.
strip_width <- function(panels) {
  c(60, 22, 19, 16, 13, 9)[findInterval(panels, c(1, 2, 10, 17, 26, 37))]
}
