# The `value` of some code, with the `kinds`, `severities` and `messages` of what it signalled.
heard <- function(code) {
  conditions <- list()
  keep <- function(condition) {
    conditions <<- c(conditions, list(condition))
    invokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  value <- withCallingHandlers(code, warning = keep, message = keep)
  each <- function(f) vapply(conditions, f, "")
  list(
    value = value,
    kinds = each(function(x) sub("^regcycle_[a-z]+_", "", class(x)[[1]])),
    severities = each(function(x) if (inherits(x, "warning")) "warning" else "note"),
    messages = each(function(x) squished(conditionMessage(x)))
  )
}

squished <- function(text) {
  gsub("\\s+", " ", paste(text, collapse = " "))
}

printed <- function(x) {
  squished(utils::capture.output(print(x)))
}

# A fit's findings of these kinds, or else all its warnings but that of convergence.
found <- function(fit, kinds = NULL) {
  rows <- findings(suppressMessages(suppressWarnings(fit)))
  if (!is.null(kinds)) return(rows[rows$kind %in% kinds, ])
  rows[rows$severity == "warning" & rows$kind != "convergence", ]
}

# For data in which a test has planted a wild value.
despite_breaks <- function(code) {
  suppressWarnings(code, classes = "regcycle_warning_break")
}

# The shortest run that checks a model's data.
briefly <- function(fitter, ...) {
  fitter(..., chains = 1, draws = 4, warmup = 4, thin = 1, seed = 1)
}

# `data` with a column multiplied by `factor` in the rows where `when` holds.
times <- function(data, column, factor, when = TRUE) {
  when <- eval(substitute(when), data, parent.frame())
  data[[column]] <- data[[column]] * ifelse(when, factor, 1)
  data
}

screened <- function(data, x = cbind(output = 100 * log(gdp), unemployment) ~ date, ...,
                     fitter = potential_output) {
  briefly(fitter, x, data, ...)
}

# A fit, with the messages of its `warnings` and of the rest, its `notes`, named by their kinds. The
# kinds in `aside` count among the rest.
warned <- function(code, aside = "convergence") {
  told <- heard(code)
  kept <- told$severities == "warning" & !told$kinds %in% aside
  said <- stats::setNames(told$messages, told$kinds)
  list(fit = told$value, warnings = said[kept], kinds = told$kinds[kept], notes = said[!kept])
}

warned_gap <- function(x, data, ..., draws = 200, thin = 2) {
  warned(output_gap(x, data, ..., chains = 2, draws = draws, thin = thin, seed = 1))
}

# The same for a recession model.
checked <- function(fitter, ...) {
  warned(fitter(..., chains = 2, draws = 300, thin = 3, seed = 1), c("convergence", "modes"))
}

# `told` is from heard().
expect_repeated <- function(fit, told) {
  rows <- findings(fit)
  testthat::expect_setequal(paste(rows$kind, rows$severity), paste(told$kinds, told$severities))
  testthat::expect_identical(unique(glance(fit)$warnings), sum(rows$severity == "warning"))
  for (text in c(printed(fit), printed(suppressWarnings(summary(fit))))) {
    for (row in which(!duplicated(rows$kind))) {
      said <- c(sprintf("(%s): %s", rows$kind[[row]], rows$message[[row]]), rows$remedy[[row]])
      for (part in said[!is.na(said)]) testthat::expect_match(text, part, fixed = TRUE)
    }
  }
}
