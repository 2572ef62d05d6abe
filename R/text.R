# Values and labels as text, for messages, names and printing.

# A short account of a value, for a message.
describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && length(x) == 1 && !is.object(x)) {
    if (is.character(x)) encodeString(x, quote = "\"") else format(as.vector(x))
  } else {
    describe_object(x)
  }
}

# The length of a table or of a fit says nothing.
describe_object <- function(x) {
  fitter <- if (inherits(x, "regcycle_fit")) try_quietly(fit_model(x)$fitter)
  if (!is.null(fitter)) return(paste0("a fit from ", fitter, "()"))
  size <- if (is.data.frame(x)) {
    cli::pluralize(" with {nrow(x)} row{?s}")
  } else if (is.atomic(x) || !is.object(x)) {
    paste(" of length", length(x))
  }
  absent <- if (is.atomic(x)) which(is.na(unclass(x)))
  where <- if (length(absent) > 0) paste(" with NA at position", first_few(absent))
  paste0("a <", class(x)[[1]], ">", size, where)
}

big <- function(x) {
  format(x, big.mark = ",", scientific = FALSE, trim = TRUE)
}

# Each number to so many significant digits.
significant <- function(x, digits = 2) {
  sprintf("%.6g", signif(x, digits))
}

# sprintf() for a `format` that is written over several lines.
sentence <- function(format, ...) {
  sprintf(gsub("\\s+", " ", format), ...)
}

# The first offenders, as text for a message.
first_few <- function(x, total = length(x), quote = FALSE) {
  shown <- unit_text(utils::head(x, 3))
  if (quote) shown <- quoted(shown)
  paste0(paste(shown, collapse = ", "), if (total > 3) paste(" and", big(total - 3), "more"))
}

quoted <- function(x) {
  x <- encodeString(unit_text(x), quote = "\"")
  ifelse(nchar(x) > 82, paste0(substr(x, 1, 78), "...\""), x)
}

# Valid UTF-8 without spaces of any kind at its ends.
trim_text <- function(text) {
  text <- enc2utf8(text)
  broken <- !validUTF8(text)
  text[broken] <- iconv(text[broken], "UTF-8", "UTF-8", sub = "byte")
  gsub("^[\\h\\v]+|[\\h\\v]+$", "", text, perl = TRUE)
}

# Labels as they are written: 100000, not 1e+05.
unit_text <- function(unit) {
  if (is.numeric(unit)) sprintf("%.15g", unit) else as.character(unit)
}

percent <- function(share) {
  paste0(signif(100 * share, 4), "%")
}

bracket <- function(term, inside) {
  as.character(ifelse(is.na(inside), term, paste0(term, "[", inside, "]")))
}

# A factor whose levels come in the order in which they first appear.
in_order <- function(x) {
  factor(x, unique(x))
}

# One text for each row, by which rows can be matched.
row_text <- function(table, columns) {
  do.call(paste, c(unname(as.list(table)[columns]), sep = "\r"))
}

# One value, or the lowest and highest where the units differ.
format_range <- function(x, digits, suffix = "") {
  if (all(is.na(x))) return("undefined")
  ends <- vapply(range(x, na.rm = TRUE), format, "", digits = digits, scientific = 4)
  paste0(unique(ends), suffix, collapse = " to ")
}

# Lower case and without accents, so that words can be looked up.
plain_letters <- function(text) {
  accented <- paste0(
    "\u00e1\u00e0\u00e2\u00e4\u00e3\u00e7\u00e9\u00e8\u00ea\u00ed\u00ec\u00f1\u00f3\u00f4\u00f6",
    "\u00fa\u00fb\u00fc\u0144\u017a\u00c1\u00c0\u00c2\u00c4\u00c3\u00c7\u00c9\u00c8\u00ca\u00cd",
    "\u00cc\u00d1\u00d3\u00d4\u00d6\u00da\u00db\u00dc\u0143\u0179"
  )
  tolower(chartr(accented, strrep("aaaaaceeeiinooouuunz", 2), text))
}
