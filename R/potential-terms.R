# From a potential_prior() and a panel to the priors of the model's terms, by their names in Rust.

fixed_prior <- function(value) list(value = as.double(value))

normal_prior <- function(moments) list(mean = moments[[1]], sd = moments[[2]])

# An estimated variance whose prior mean is the square of `sd`.
shock_prior <- function(sd, prior) {
  list(shape = prior$shock_shape, scale = (prior$shock_shape - 1) * sd^2)
}

mixture_prior <- function(scales = NULL, probabilities = NULL) {
  list(scales = c(1, scales), probabilities = c(1 - sum(probabilities), probabilities))
}

# A potential_prior() for the panel's series, when `each` of the model's periods make one of its.
resolved_prior <- function(prior, panel, each, call) {
  prior <- prior_by_indicator(complete_prior(prior), panel, call)
  c(prior_at_frequency(prior, each * panel$frequency), list(kinds = series_kinds(panel)))
}

# The priors of the `units` and, if they are `pooled` in the joint model, of the common factors
# (`signals`); and that of the error in the `total`. `calm` marks the periods in which averaged
# series have no outlier.
term_priors <- function(prior, panel, weights, pooled, call = NULL) {
  each <- latent_periods(panel, pooled)
  prior <- resolved_prior(prior, panel, each, call)
  prior$share <- if (pooled) prior$pooled_share else 1
  averaged <- is_averaged(panel)
  jumps <- c("jump_scales", "jump_probabilities")
  allowed <- !averaged[[1]] | prior$jump_scales <= potential_constants$largest_averaged_jump
  prior[jumps] <- lapply(prior[jumps], `[`, allowed)
  sizes <- series_sizes(panel, weights, pooled)
  units <- seq_along(weights)
  own <- lapply(sizes, function(x) x[units, , drop = FALSE])
  common <- lapply(sizes, function(x) x[-units, , drop = FALSE])
  priors <- list(
    units = unit_priors(prior, panel, own, common, pooled),
    signals = if (pooled) factor_priors(prior, common)
  )
  if (!is.null(panel$total)) priors$total <- shock_prior(prior$total_shock, prior)
  if (each > 1) {
    priors$subperiods <- each
  } else if (any(averaged) && (pooled || !all(averaged))) {
    priors$calm <- as.double(outlier_free_periods(panel, weights))
  }
  priors
}

# Years and half-years are means of the quarterly model, except in the joint model.
latent_periods <- function(panel, pooled) {
  if (panel$frequency %in% 1:2 && !pooled) 4 / panel$frequency else 1
}

# Each unit's first value of each series. With employment, output's own level is productivity.
first_levels <- function(panel, kinds) {
  first <- apply(panel$values, 2:3, function(x) c(x[!is.na(x)], 0)[[1]])
  if ("employment" %in% kinds) first[, 1] <- first[, 1] - first[, ncol(first)]
  first
}

unit_priors <- function(prior, panel, sizes, common, pooled) {
  first <- first_levels(panel, prior$kinds)
  series <- function(k) {
    indicator <- prior$kinds[[k]] == "indicator"
    size <- if (indicator) sizes$trend[, k] else 1
    c(series_priors(prior, k, sizes), response_priors(prior, k, size), list(
      level_mean = fixed_prior(first[, k]),
      level_start_variance = fixed_prior((potential_constants$start_sd * size)^2),
      signal_loading = fixed_prior(if (indicator) size / common$trend[, k] else 1)
    ))
  }
  cycle <- if (pooled) {
    own <- cycle_priors(prior, "rho", prior$own_cycle_shock, sizes)
    c(own, list(loading = normal_prior(prior$alpha)))
  } else {
    cycle_priors(prior, "phi", prior$cycle_shock, sizes)
  }
  # A volatile region, such as one with an oil boom, also changes its trend growth faster.
  growth <- if (pooled) {
    size <- pmax(sizes$trend[, 1], potential_constants$least_cycle)
    growth_priors(prior, c(0, prior$own_growth), size)
  } else if ("employment" %in% prior$kinds) {
    split_growth_priors(prior)
  } else {
    growth_priors(prior, prior$growth)
  }
  c(
    cycle, growth,
    list(series = lapply(seq_along(panel$series), series), jumps = TRUE),
    block_priors(prior, own = pooled)
  )
}

# The first factor is the common cycle with its permanent part. Unemployment has no common trend but
# that part, its common transitory part has a fixed variance, and common potential has no jumps.
# Otherwise the cycle of a large panel could leave the aggregate's recessions to those, and follow
# some regional factor.
factor_priors <- function(prior, sizes) {
  factor <- function(k) {
    priors <- series_priors(prior, k, sizes)
    if (prior$kinds[[k]] == "unemployment") {
      priors$level_variance <- NULL
      priors$noise_variance <- fixed_prior(priors$noise_variance$scale / (prior$shock_shape - 1))
    } else {
      priors$level_start_variance <- priors$level_variance
    }
    c(if (k == 1) growth_priors(prior, prior$growth), list(series = list(priors), jumps = FALSE))
  }
  # Without unemployment, its size is that of an economy whose output is as volatile.
  size <- if ("unemployment" %in% prior$kinds) {
    sizes$trend[[2]]
  } else {
    potential_constants$unemployment_per_output * sizes$trend[[1]]
  }
  step <- fixed_prior((prior$lasting_step * size)^2)
  permanent <- list(series = list(list(level_variance = step, level_start_variance = step)))
  cycle <- c(cycle_priors(prior, "phi", prior$cycle_shock, sizes), permanent, jumps = FALSE)
  members <- c(list(cycle), lapply(seq_len(ncol(sizes$trend)), factor))
  c(list(members = members), block_priors(prior, own = FALSE))
}

cycle_priors <- function(prior, name, shock, sizes, least = potential_constants$least_cycle) {
  size <- pmax(sizes$transitory[, 1], least)
  list(
    phi1 = normal_prior(prior[[paste0(name, 1)]]), phi2 = normal_prior(prior[[paste0(name, 2)]]),
    cycle_variance = shock_prior(shock * size, prior)
  )
}

growth_priors <- function(prior, start, size = 1) {
  list(
    growth_variance = fixed_prior((prior$share * prior$growth_step * size)^2),
    growth_mean = fixed_prior(start[[1]]), growth_start_variance = fixed_prior(start[[2]]^2)
  )
}

# Productivity and employment share trend growth, so that their sum has the prior of `growth`.
split_growth_priors <- function(prior) {
  part <- function(mean, share) {
    growth_priors(prior, c(mean, sqrt(share) * prior$growth[[2]]), sqrt(share))
  }
  employment <- part(prior$employment_growth, prior$employment_share)
  c(
    part(prior$growth[[1]] - prior$employment_growth, 1 - prior$employment_share),
    stats::setNames(employment, paste0("employment_", names(employment))),
    list(noise_loading = fixed_prior(-("unemployment" %in% prior$kinds)))
  )
}

# A prior's value for series `k`. Those of the indicators have an element for every series.
series_value <- function(prior, name, k) {
  if (startsWith(name, "indicator_")) prior[[name]][[k]] else prior[[name]]
}

# The trend and the transitory part of series `k`.
series_priors <- function(prior, k, sizes) {
  name <- prior$kinds[[k]]
  trend <- switch(name, output = "potential", unemployment = "natural_rate", name)
  step <- series_value(prior, paste0(trend, "_step"), k)
  shock <- series_value(prior, paste0(name, "_shock"), k)
  list(
    level_variance = fixed_prior((prior$share * step * sizes$trend[, k])^2),
    persistence = fixed_prior(series_value(prior, paste0(name, "_persistence"), k)),
    noise_variance = shock_prior(prior$share * shock * sizes$transitory[, k], prior)
  )
}

# How series `k` moves with the cycle.
response_priors <- function(prior, k, size) {
  either <- normal_prior(list(0, prior$indicator_loading[[k]] * size))
  both <- function(names) stats::setNames(lapply(prior[names], normal_prior), c("theta1", "theta2"))
  switch(prior$kinds[[k]],
    unemployment = both(c("theta1", "theta2")),
    employment = both(c("employment_theta1", "employment_theta2")),
    indicator = list(theta1 = either, theta2 = either)
  )
}

# The outliers and bounds of a block. In a pooled panel the units' `own` cycles have no outliers,
# which would compete with those of their transitory parts. Those have one scale that all units
# share, as for a pandemic, times one of their own, as for a hurricane.
block_priors <- function(prior, own) {
  outliers <- function(scales) {
    mixture_prior(scales, rep(prior$outlier_probability / length(scales), length(scales)))
  }
  layers <- function(own, shared = NULL) list(own = own, shared = outliers(shared))
  list(
    cycle_scales = layers(outliers(if (!own) prior$cycle_scales)),
    level_scales = layers(mixture_prior(prior$jump_scales, prior$jump_probabilities)),
    noise_scales = if (own) {
      layers(outliers(prior$own_outlier_scales), prior$outlier_scales)
    } else {
      layers(outliers(prior$outlier_scales))
    },
    cycle_bound = prior$cycle_bound,
    okun_bound = if ("unemployment" %in% prior$kinds) prior$okun_bound else Inf
  )
}
