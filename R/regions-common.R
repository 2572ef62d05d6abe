# The variables of a fit of regions that belong to no region: the nation's parameters, the variance
# of the total's error, and the aggregate's paths.

# Those that stand `before` the regions' in a draw, and those `after`. One that the nation's fit has
# tested takes that test's result, and the others are not tested.
common_variables <- function(fit) {
  panel <- fit$panel
  theirs <- fit$national$run$variables
  variances <- theirs$term %in% c("sigma2_cycle", "sigma2_y") |
    theirs$term == "sigma2_x" & theirs$index %in% panel$series
  # A lone region without a label has variances of the same names.
  shared <- theirs$term %in% c("phi1", "phi2") | variances & !is.null(panel$units)
  before <- replace(theirs[shared, ], "unit", NA_integer_)
  dates <- as.character(panel_time(panel))
  trends <- c("growth", "natural_rate")[seq_len(panel$responses)]
  after <- rbind(
    mcmc_variables(if (!is.null(panel$total)) "sigma2_total" else character()),
    mcmc_variables("gap", "latent", index = dates),
    mcmc_variables(trends, "latent", index = dates[[length(dates)]])
  )
  regions <- fit$prior$regions
  same <- regions$adds_up && is.null(regions$official) &&
    panel$frequency == fit$national$panel$frequency
  at <- match(row_text(after, c("term", "index")), if (same) row_text(theirs, c("term", "index")))
  after$role[!is.na(at)] <- "monitored"
  after[diagnostic_names] <- theirs[at, diagnostic_names]
  list(before = before, after = after)
}

# The fit's run, with the draws of the environment `run`, in which these variables are filled in.
with_common_draws <- function(fit, run, call) {
  variables <- fit$run$variables
  count <- prod(dim(run$draws)[1:2])
  put <- function(values, columns) put_draws(run, values, TRUE, TRUE, columns)
  common <- is.na(variables$unit)
  for (column in which(common & variables$role == "parameter")) {
    term <- variables$term[[column]]
    if (term != "sigma2_total") {
      draws <- parameter_draws(fit$national, term, variables$index[[column]])
      put(draws[paired_draws(length(draws), count)], column)
      next
    }
    put(total_variance_draws(fit, dim(run$draws)), column)
    found <- mcmc_diagnostics(run$draws, column, FALSE, 1L, call)
    variables[column, diagnostic_names] <- found[diagnostic_names]
  }
  put(aggregate_draws(fit, run, call), which(common & variables$role != "parameter"))
  replace(fit$run, c("draws", "variables"), list(run$draws, variables))
}

# The aggregate's gap in every period, and its trend growth and natural rate in the last. Where the
# units add up those are the nation's, which cost far less.
aggregate_draws <- function(fit, run, call) {
  fit$run$draws <- run$draws
  # A second reference would make R copy the draws when they next change.
  on.exit(fit$run$draws <- NULL)
  series <- length(fit$panel$series)
  by <- if (fit$prior$regions$adds_up) "nation" else "aggregate"
  request <- path_request(fit, list(by = by), call)$request
  wanted <- c(gap = 2 * series, growth = 3 * series, natural_rate = series + 1) + 1
  request$positions <- wanted[seq_len(1 + fit$panel$responses)]
  draws <- read_paths(fit, request, call)$draws
  rows <- nrow(fit$panel$values)
  matrix(draws, draw_count(fit))[, c(seq_len(rows), rows * (1 + seq_len(fit$panel$responses)))]
}

# The total less the units' weighted output is a random walk, so its variance has an inverse gamma
# posterior, given the changes that the figures show. A longer run starts with the same draws.
total_variance_draws <- function(fit, size) {
  window <- series_window(fit$panel, 1)
  errors <- total_discrepancy(fit$panel, fit$weights, lag = 1) / random_walk_spread(window$length)
  prior <- fit$prior$total
  precisions <- with_fixed_stream(
    stats::rgamma(prod(size[1:2]), prior$shape + length(errors) / 2), fit$sampling$seed
  )
  matrix((prior$scale + sum(errors^2) / 2) / precisions, size[[1]], byrow = TRUE)
}
