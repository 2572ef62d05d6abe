# Is output in 100 logs, and unemployment a rate in percent? Priors are not scale-free, so data in
# other units would get a wrong answer.

# `problems` are messages about `panel`, such as those of scale_problems().
warn_scale <- function(problems) {
  if (length(problems) > 0) {
    warn_regcycle(
      c(
        "The data's scale is far from the prior's.",
        rlang::set_names(sprintf("{problems[[%d]]}", seq_along(problems)), "x"),
        i = "Give output as {.code 100 * log(gdp)}, and then unemployment in percent."
      ),
      "scale"
    )
  }
}

# Series in the wrong form also look badly scaled, so only the first cause is named. With
# `yearly`, the panel holds the yearly means of a finer one.
input_problems <- function(panel, unemployment = TRUE, yearly = FALSE) {
  form_problems(panel, unemployment, yearly) %||% scale_problems(panel, unemployment)
}

# What is wrong with the scale of output, the first series, and with that of unemployment if it is
# the second.
scale_problems <- function(panel, unemployment = TRUE) {
  typical <- stats::median(abs(diff(series_matrix(panel, 1))), na.rm = TRUE)
  per_quarter <- typical * (panel$frequency / 4)^c(0.5, 1)
  top <- apply(abs(panel$values), 3, max, 0, na.rm = TRUE)
  moves <- sprintf("`%s` typically moves by", panel$series[[1]])
  rate <- function(...) paste0("`", panel$series[[2]], "` ", ...)
  c(
    if (isTRUE(min(per_quarter) > 10) || top[[1]] > 5000) {
      paste(moves, signif(typical, 2), "a period, so it seems not to be in logs.")
    },
    if (isTRUE(max(per_quarter) < 0.05)) {
      paste(moves, "only", signif(typical, 2), "a period, so it seems to be a log",
            "not multiplied by 100.")
    },
    if (unemployment && top[[2]] <= 1) rate("is never above 1, so it seems to be a fraction."),
    if (unemployment && top[[2]] > 100) {
      rate("reaches ", signif(top[[2]], 3), ", so it seems not to be a rate.")
    }
  )
}

# The same for series that are in the wrong order, or changes in place of levels.
form_problems <- function(panel, unemployment = TRUE, yearly = FALSE) {
  names <- paste0("`", panel$series, "`")
  if (unemployment && looks_swapped(panel)) {
    return(sprintf(
      "%s looks like a rate and %s like output, so the series seem to be swapped.",
      names[[1]], names[[2]]
    ))
  }
  c(
    if (in_most_units(panel, 1, function(x) looks_like_growth(x, yearly))) {
      paste(names[[1]], "has no trend, so it seems to be a rate of growth and not a level.")
    },
    if (unemployment && in_most_units(panel, 2, function(x) any(x < 0))) {
      paste(names[[2]], "has negative values, so it seems to be a change and not a rate.")
    }
  )
}

in_most_units <- function(panel, series, test) {
  isTRUE(mean(apply(series_matrix(panel, series), 2, function(x) test(x[!is.na(x)]))) >= 0.5)
}

looks_swapped <- function(panel) {
  in_most_units(panel, 1, function(x) all(x >= 0 & x < 60) && !is_growing(x)) &&
    in_most_units(panel, 2, function(x) any(x > 100) || is_growing(x))
}

# One series as a matrix of periods by units.
series_matrix <- function(panel, series) {
  matrix(panel$values[, , series], nrow(panel$values))
}

is_growing <- function(x) {
  changes <- diff(x)
  isTRUE(stats::median(changes) > 3 * stats::mad(changes) / sqrt(length(changes)))
}

# A level wanders far beside its changes. Growth over a year wanders further than growth over a
# period, but is small; a level is small only if it has been rebased. A stagnant region's `yearly`
# means wander little, so only small ones are suspect.
looks_like_growth <- function(x, yearly = FALSE) {
  small <- isTRUE(stats::median(abs(x)) < 20)
  if (yearly && !small) return(FALSE)
  length(x) >= (if (small) 8 else 20) && !is_growing(x) &&
    stats::mad(x) < (if (small) 3 else 1.2) * stats::mad(diff(x))
}
