# The checks of regions against their nation. ?findings states each criterion.

# Yearly growth of output: the `units`' by column, their weighted `aggregate`'s, and the user's
# `nation`'s. It has the years, at every period of the units' output, in which all of that is known.
yearly_growth <- function(fit) {
  national <- given_nation(fit)
  panel <- window_panel(fit$panel, series_window(fit$panel, 1))
  lag <- max(1, round(panel$frequency))
  theirs <- series_matrix(national$panel, 1)
  if (is_averaged(national$panel)[[1]]) {
    # A less frequent figure stands for all of its periods.
    index <- window_index(national$panel, series_window(national$panel, 1))
    theirs <- group_values(theirs, index)$value[index]
  }
  place <- align_periods(panel, 1, national$panel, 1, NULL)
  rows <- round(place$first - 1 + seq_len(place$step * nrow(panel$values)))
  levels <- colMeans(matrix(theirs[replace(rows, rows < 1, NA)], round(place$step)))
  if (length(levels) <= lag) return(list(units = matrix(0, 0, 1), aggregate = double()))
  units <- diff(series_matrix(panel, 1), lag)
  nation <- diff(levels, lag)
  share <- (!is.na(units)) %*% fit$weights
  kept <- which(share >= 0.9 * max(share) & share > 0 & !is.na(nation))
  units <- units[kept, , drop = FALSE]
  list(
    units = units, aggregate = c(mean_change(units, fit$weights)), nation = nation[kept],
    years = length(kept) / lag
  )
}

# How far the units' weighted growth typically is from the nation's; NaN if that is unknown.
growth_distance <- function(growth) {
  mean(abs(growth$aggregate - growth$nation))
}

# Units that make up a nation differ from it only by rounding, vintage and index formula.
largest_discrepancy <- 0.4

grows_as_nation <- function(fit) {
  isTRUE(growth_distance(yearly_growth(fit)) <= largest_discrepancy)
}

find_official_gap <- function(fit) {
  if (is.null(given_official(fit))) return(NULL)
  note(
    "adds_up", "The units are made to add up to the official gap, which is taken as exact.",
    "They must make up that whole economy. The intervals leave out that gap's uncertainty."
  )
}

# Says what was decided, or that the data speak against what the user said.
find_adding_up <- function(fit) {
  if (is.null(given_nation(fit)) || length(fit$weights) == 1) return(NULL)
  distance <- growth_distance(yearly_growth(fit))
  evidence <- if (is.na(distance)) {
    "They have no year's growth in common with it."
  } else {
    sprintf("Their weighted yearly growth is typically %.2f points from its own.", distance)
  }
  adds_up <- fit$prior$regions$adds_up
  if (is.null(fit$settings$adds_up)) {
    message <- paste0("The units are ", if (!adds_up) "not ", "taken to make up the nation.")
    remedy <- sprintf("If that is wrong, give `adds_up = %s`.", !adds_up)
    return(note("adds_up", paste(message, evidence), remedy))
  }
  if (adds_up && isTRUE(distance > 2 * largest_discrepancy)) {
    finding(
      "adds_up",
      paste("The units are made to add up to a nation that grows unlike them.", evidence),
      "Add the rest of the country as a unit, or give `adds_up = FALSE`."
    )
  }
}

# One region may stray far from its nation, but then it still moves with it. Many regions together
# stray less from their nation than they do from each other.
find_other_economy <- function(fit) {
  if (is.null(given_nation(fit))) return(NULL)
  growth <- yearly_growth(fit)
  if (!isTRUE(growth$years >= 8)) return(NULL)
  correlation <- quietly(stats::cor(growth$aggregate, growth$nation))
  spread <- mean(mean_change(abs(growth$units - growth$aggregate), fit$weights))
  distance <- growth_distance(growth)
  many <- sum(fit$weights^2) < 0.2
  if (!isTRUE(correlation < 0.1 || many && distance > max(0.75 * spread, 0.8))) return(NULL)
  message <- sentence(
    "`national` may be another economy. Its yearly growth is typically %s points from that of the
     data, and the two correlate at %.2f.", one_decimal(distance), correlation
  )
  remedy <- sentence(
    "Check that it is these regions' nation, with output in 100 logs and the right dates. A region
     that hardly moves with its nation is better fitted alone."
  )
  finding("national", message, remedy, series = fit$panel$series[[1]])
}

# An official gap has no growth to compare, so it is set beside the gap of the units' aggregate.
find_other_gap <- function(fit) {
  if (is.null(given_official(fit))) return(NULL)
  # An annual gap says nothing of the quarters within a year.
  window <- if (subperiods(fit) == 1) fit$prior$regions$official else single_period
  index <- window_index(fit$panel, window)
  gaps <- lapply(list(fit, fit$national), function(fit) tapply(mean_gap(fit), index, mean))
  gaps <- lapply(gaps, `[`, whole_windows(fit$panel, window))
  if (length(gaps[[1]]) < 3) return(NULL)
  correlation <- quietly(stats::cor(gaps[[1]], gaps[[2]]))
  ratio <- stats::sd(gaps[[1]]) / stats::sd(gaps[[2]])
  if (isTRUE(correlation >= 0.5 && ratio > 0.1)) return(NULL)
  message <- sentence(
    "`national` may be the gap of another economy, or not in percent. It correlates at %.2f with
     that of the units' aggregate, and its swings are %s times as wide.",
    correlation, significant(ratio)
  )
  remedy <- "Check that it is these regions' national gap, in percent of potential output."
  finding("national", message, remedy, series = fit$panel$series[[1]])
}

# Where only a few units have output, their aggregate has none. What they show of a national shock
# is then taken for their own, and adding up gives the other units its opposite.
find_thin_output <- function(fit) {
  if (!is_regional(fit) || !is.null(given_nation(fit)) || !is.null(fit$panel$total)) return(NULL)
  covered <- matrix(covered_periods(fit$panel)[, , 1], nrow(fit$panel$values))
  thin <- which(rowSums(covered) > 0 & !covered_periods(aggregate_economy(fit))[, 1, 1])
  if (length(thin) == 0) return(NULL)
  message <- sentence(
    "In %s, units with under half of the weight have output, so the nation is fitted without it. A
     national shock there is taken for those units' own.", first_few(panel_label(fit$panel, thin))
  )
  remedy <- "Give the nation as `national` or its output as `total`, or leave those figures out."
  finding("national", message, remedy, NA, fit$panel$series[[1]], min(thin), max(thin))
}

# What is wrong with the nation is wrong with every region.
find_national_warnings <- function(fit) {
  if (is.null(given_nation(fit))) return(NULL)
  rows <- fit_findings(given_nation(fit))
  kinds <- setdiff(rows$kind[rows$severity == "warning"], "convergence")
  if (length(kinds) == 0) return(NULL)
  finding(
    "national", sprintf("The fit of the nation has warnings of its own: %s.", toString(kinds)),
    "Every region's estimates rest on it. Read `findings(fit$national)`."
  )
}

# The rows that replace the warning of convergence, if only regions have failed. Each is a problem
# of its own, so the others stand.
unconverged_regions <- function(fit) {
  run <- fit$run
  failing <- which(is_tested(run$variables) & !has_converged(run))
  units <- unique(run$variables$unit[failing])
  if (!nation_converged(fit)) {
    remedy <- if (!is.null(given_nation(fit))) "First continue that fit, and give it again."
    return(list(message = "The fit of the nation has not converged.", remedy = remedy))
  }
  if (anyNA(units) || length(units) == length(fit$weights)) return(NULL)
  each <- split(run$variables[is_tested(run$variables), ], ~unit)[as.character(units)]
  worst <- order(-vapply(each, function(x) max(x$rhat), 0))
  message <- sprintf(
    "The chains%s have not converged: %s.", of_unit(fit$panel, units),
    vapply(each, function(x) format_extremes(list(variables = x)), "")
  )
  remedy <- sentence(
    "Do not publish the numbers of a region that is named. The nation and the other %s have
     converged. Continue with `update(fit, draws = %d)`, or look for a break in the region's data.",
    big(length(fit$weights) - length(units)), 4L * nrow(run$draws)
  )
  list(rows = finding("convergence", message[worst], remedy, units[worst]))
}
