# The priors of a region's terms, which follow how much it moves against the nation.

# The fit's prior with the regions' terms, given the nation's mean paths.
region_priors <- function(fit, call) {
  panel <- fit$panel
  prior <- resolved_prior(fit$settings$prior, panel, subperiods(fit), call)
  prior$share <- 1
  theta <- fit$prior$regions$theta
  loadings <- trend_loadings(fit)
  relative <- relative_panel(fit, loadings)
  sizes <- region_sizes(relative, fit$weights)
  # An indicator's responses are as uncertain as the indicator itself is variable.
  spreads <- lapply(series_sizes(panel, fit$weights, FALSE), utils::head, -1)$trend
  own <- replace(prior, "potential_step", prior$own_potential_step)
  if ("employment" %in% prior$kinds) own$potential_step <- prior$own_productivity_step
  first <- first_levels(relative, prior$kinds)
  series <- function(k) {
    size <- if (prior$kinds[[k]] == "indicator") spreads[, k] else 1
    responses <- response_priors(prior, k, size)
    for (lag in seq_along(responses)) responses[[lag]]$mean <- loadings[, k] * theta[lag, k]
    c(series_priors(own, k, sizes), responses, list(
      level_mean = fixed_prior(first[, k]),
      level_start_variance = fixed_prior((potential_constants$start_sd * size)^2),
      signal_loading = fixed_prior(loadings[, k]),
      transitory_loading = normal_prior(lapply(prior$transitory_loading, `*`, loadings[, k]))
    ))
  }
  # A region's own cycle has no outliers, which would compete with its transitory parts'.
  prior[c("cycle_scales", "outlier_scales")] <- list(NULL, prior$own_outlier_scales)
  blocks <- c(block_priors(prior, own = FALSE), list(turbulence = turbulence(fit, prior)))
  cycle <- cycle_priors(prior, "rho", prior$own_cycle_shock, sizes, least = 0)
  units <- c(
    cycle, list(loading = normal_prior(prior$alpha)), region_growth(prior, sizes$trend[, 1]),
    list(series = lapply(seq_along(panel$series), series), jumps = TRUE), blocks
  )
  beliefs <- Filter(function(belief) belief$own, fit$prior$beliefs)
  spans <- lapply(beliefs, function(x) x$weights * (x$last - x$first + 1) * subperiods(fit))
  fit$prior$regions$targets <- max(Reduce(`+`, spans, 0))
  replace(fit$prior, c("units", "calm"), list(units, NULL))
}

# A region's growth differs from the nation's by a rate that reverts to zero. A volatile region's,
# such as one with an oil boom, also changes faster.
region_growth <- function(prior, size) {
  size <- pmax(size, potential_constants$least_cycle)
  reverting <- function(step, persistence, start = step / sqrt(1 - persistence^2)) {
    list(
      growth_variance = fixed_prior((step * size)^2),
      growth_start_variance = fixed_prior((start * size)^2),
      growth_reversion = fixed_prior(1 - persistence)
    )
  }
  slow <- reverting(prior$growth_step, prior$own_growth_persistence, prior$own_growth)
  if (!"employment" %in% prior$kinds) return(slow)
  c(
    reverting(prior$own_productivity_growth_step, prior$own_productivity_persistence),
    stats::setNames(slow, paste0("employment_", names(slow))),
    list(employment_growth_mean = fixed_prior(0)),
    list(noise_loading = fixed_prior(-("unemployment" %in% prior$kinds)))
  )
}

# The nation's mean series at the regions' own frequencies, as a panel of one unit.
national_panel <- function(fit) {
  panel <- fit$panel
  paths <- fit$prior$regions$nation[, , 1, 1]
  cycles <- cbind(paths[-1, 1], paths[-nrow(paths), 1])
  series <- function(k) {
    latent <- rowSums(paths[-1, national_columns(k)]) + cycles %*% fit$prior$regions$theta[, k]
    rows <- colMeans(matrix(latent, subperiods(fit)))
    window <- series_window(panel, k)
    at_window_ends(panel, window, rowsum(rows, window_index(panel, window)) / window$length)
  }
  values <- vapply(seq_along(panel$series), series, double(nrow(panel$values)))
  replace(panel, "values", list(array(values, replace(dim(panel$values), 2, 1))))
}

# Each unit's loading on the nation's trend of each series. An indicator may have units of its own
# in each region, so its loading is the ratio of the sizes of their movements.
trend_loadings <- function(fit) {
  loadings <- matrix(1, length(fit$weights), length(fit$panel$series))
  indicators <- which(series_kinds(fit$panel) == "indicator" & fit$prior$regions$theta[1, ] != 0)
  if (length(indicators) == 0) return(loadings)
  own <- utils::head(series_sizes(fit$panel, fit$weights, FALSE)$trend, -1)
  nation <- series_sizes(national_panel(fit), 1, FALSE)$trend[1, ]
  loadings[, indicators] <- sweep(own, 2, nation, `/`)[, indicators]
  loadings
}

# The panel less the nation.
relative_panel <- function(fit, loadings) {
  panel <- fit$panel
  nation <- national_panel(fit)$values[, rep(1, length(fit$weights)), , drop = FALSE]
  panel$values <- panel$values - nation * rep(loadings, each = nrow(nation))
  panel
}

# As series_sizes(), for the units alone. A region's relative growth persists less than a nation's
# growth, so longer periods of output are taken as means of a random walk. With employment, output's
# own parts are those of productivity, and follow its size.
region_sizes <- function(relative, weights) {
  window <- series_window(relative, 1)
  if (!is.null(relative$employment)) {
    employment <- series_matrix(window_panel(relative, window), length(relative$series))
    productivity <- series_matrix(relative, 1) - at_window_ends(relative, window, employment)
    known <- colSums(!is.na(productivity)) >= colSums(!is.na(series_matrix(relative, 1))) / 2
    relative$values[, known, 1] <- productivity[, known]
  }
  sizes <- series_sizes(relative, weights, FALSE)
  quarters <- 4 / series_frequency(relative, 1)
  if (quarters > 1) {
    spreads <- change_spreads(series_matrix(relative, 1), window$length, weights)
    size <- spreads / random_walk_spread(quarters) / potential_constants$output_mad
    sizes$trend[, 1] <- pmax(size, potential_constants$least_output, na.rm = TRUE)
    sizes$transitory[, 1] <- sizes$trend[, 1]
  }
  lapply(sizes, utils::head, -1)
}

# While the nation's transitory part or its shock is large, as through 2020, the regions' own shocks
# are large too. For each period and series, this is what multiplies their variance.
turbulence <- function(fit, prior) {
  panel <- fit$panel
  paths <- fit$prior$regions$nation[, , 1, 1]
  each <- function(k) {
    has_series <- function(economy) !is.na(national_series(panel, economy)[[k]])
    economy <- Find(has_series, national_economies(fit))
    transitory <- paths[, national_columns(k)[[2]]]
    if (is.null(economy)) return(rep(1, nrow(paths) - 1))
    term <- if (k <= panel$responses) c("sigma2_y", "sigma2_u")[[k]] else "sigma2_x"
    usual <- mean(parameter_draws(economy, term, series_indexes(panel)[[k]]))
    persistence <- series_value(prior, paste0(prior$kinds[[k]], "_persistence"), k)
    shocks <- transitory[-1] - persistence * transitory[-nrow(paths)]
    1 + prior$shock_dispersion^2 * pmax(shocks^2, transitory[-1]^2) / usual
  }
  c(vapply(seq_along(panel$series), each, double(nrow(paths) - 1)))
}

# volatility_scales() of the nation, in each of the panel's periods that of its likeliest outlier.
national_scales <- function(fit, level, robust) {
  scales <- volatility_scales(fit$national, level, robust)
  place <- align_periods(fit$panel, 1, fit$national$panel, 1, NULL)
  rows <- seq(place$first, length.out = place$step * nrow(fit$panel$values))
  rows <- matrix(round(rows), round(place$step))
  likeliest <- max.col(t(matrix(scales$probability[rows], nrow(rows))), "first")
  scales <- scales[rows[cbind(likeliest, seq_along(likeliest))], ]
  replace(scales, "time", list(panel_time(fit$panel)))
}
