# From a potential_prior() and a panel to the laws of the model's terms, by their names in Rust.

fixed_law <- function(value) list(value = as.double(value))

normal_law <- function(moments) list(mean = moments[[1]], sd = moments[[2]])

# An estimated variance whose prior mean is the square of `sd`.
shock_law <- function(sd, prior) {
  list(shape = prior$shock_shape, scale = (prior$shock_shape - 1) * sd^2)
}

mixture_law <- function(scales = NULL, probabilities = NULL) {
  list(scales = c(1, scales), probabilities = c(1 - sum(probabilities), probabilities))
}

# The laws of the `units` and, if they are `pooled`, of the common `signals` and of the error
# in the `total`.
potential_laws <- function(prior, panel, weights, pooled) {
  prior <- prior_at_frequency(prior, panel$frequency)
  prior$share <- if (pooled) prior$pooled_share else 1
  prior$kinds <- series_kinds(panel)
  averaged <- !is.null(panel$output_periods)
  jumps <- c("jump_scales", "jump_probabilities")
  allowed <- !averaged | prior$jump_scales <= potential_constants$largest_averaged_jump
  prior[jumps] <- lapply(prior[jumps], `[`, allowed)
  sizes <- series_sizes(panel, weights)
  units <- seq_along(weights)
  own <- lapply(sizes, function(x) x[units, , drop = FALSE])
  common <- lapply(sizes, function(x) x[-units, , drop = FALSE])
  laws <- list(
    units = unit_laws(prior, panel, own, common, pooled),
    signals = if (pooled) signal_laws(prior, common)
  )
  if (!is.null(panel$total)) laws$total <- shock_law(prior$total_shock, prior)
  if (averaged) laws$calm <- as.double(calm_periods(panel, weights))
  laws
}

unit_laws <- function(prior, panel, sizes, common, pooled) {
  series <- function(k) {
    first <- apply(series_matrix(panel, k), 2, function(x) c(x[!is.na(x)], 0)[[1]])
    indicator <- prior$kinds[[k]] == "indicator"
    size <- if (indicator) sizes$trend[, k] else 1
    c(series_laws(prior, k, sizes), response_laws(prior, k, size), list(
      level_mean = fixed_law(first),
      level_start_variance = fixed_law((potential_constants$start_sd * size)^2),
      signal_loading = fixed_law(if (indicator) size / common$trend[, k] else 1)
    ))
  }
  cycle <- if (pooled) {
    own <- cycle_laws(prior, "rho", prior$own_cycle_shock, sizes)
    c(own, list(loading = normal_law(prior$alpha)))
  } else {
    cycle_laws(prior, "phi", prior$cycle_shock, sizes)
  }
  # A volatile region, such as one with an oil boom, also changes its trend growth faster.
  growth <- if (pooled) {
    size <- pmax(sizes$trend[, 1], potential_constants$least_cycle)
    growth_laws(prior, c(0, prior$own_growth), size)
  } else {
    growth_laws(prior, prior$growth)
  }
  c(
    cycle, growth,
    list(series = lapply(seq_along(panel$series), series), jumps = TRUE),
    block_laws(prior, own = pooled)
  )
}

# The first signal is the common cycle with its lasting part. Unemployment has no common trend but
# that part, its common transitory part has a fixed variance, and common potential has no jumps.
# Otherwise the cycle of a large panel could leave the aggregate's recessions to those, and follow
# some regional factor.
signal_laws <- function(prior, sizes) {
  signal <- function(k) {
    laws <- series_laws(prior, k, sizes)
    if (prior$kinds[[k]] == "unemployment") {
      laws$level_variance <- NULL
      laws$noise_variance <- fixed_law(laws$noise_variance$scale / (prior$shock_shape - 1))
    } else {
      laws$level_start_variance <- laws$level_variance
    }
    c(if (k == 1) growth_laws(prior, prior$growth), list(series = list(laws), jumps = FALSE))
  }
  # Without unemployment, its size is that of an economy whose output is as volatile.
  size <- if ("unemployment" %in% prior$kinds) {
    sizes$trend[[2]]
  } else {
    potential_constants$unemployment_per_output * sizes$trend[[1]]
  }
  step <- fixed_law((prior$lasting_step * size)^2)
  lasting <- list(series = list(list(level_variance = step, level_start_variance = step)))
  cycle <- c(cycle_laws(prior, "phi", prior$cycle_shock, sizes), lasting, jumps = FALSE)
  members <- c(list(cycle), lapply(seq_len(ncol(sizes$trend)), signal))
  c(list(members = members), block_laws(prior, own = FALSE))
}

cycle_laws <- function(prior, name, shock, sizes) {
  size <- pmax(sizes$transitory[, 1], potential_constants$least_cycle)
  list(
    phi1 = normal_law(prior[[paste0(name, 1)]]), phi2 = normal_law(prior[[paste0(name, 2)]]),
    cycle_variance = shock_law(shock * size, prior)
  )
}

growth_laws <- function(prior, start, size = 1) {
  list(
    growth_variance = fixed_law((prior$share * prior$growth_step * size)^2),
    growth_mean = fixed_law(start[[1]]), growth_start_variance = fixed_law(start[[2]]^2)
  )
}

# The trend and the transitory part of series `k`.
series_laws <- function(prior, k, sizes) {
  name <- prior$kinds[[k]]
  trend <- c(output = "potential", unemployment = "natural_rate", indicator = "indicator")[[name]]
  step <- prior[[paste0(trend, "_step")]]
  shock <- prior[[paste0(name, "_shock")]]
  list(
    level_variance = fixed_law((prior$share * step * sizes$trend[, k])^2),
    persistence = fixed_law(prior[[paste0(name, "_persistence")]]),
    noise_variance = shock_law(prior$share * shock * sizes$transitory[, k], prior)
  )
}

# How series `k` moves with the cycle.
response_laws <- function(prior, k, size) {
  law <- normal_law(list(0, prior$indicator_loading * size))
  switch(prior$kinds[[k]],
    unemployment = lapply(prior[c("theta1", "theta2")], normal_law),
    indicator = list(theta1 = law, theta2 = law)
  )
}

# The outliers and bounds of a block. In a pooled panel the units' `own` cycles have no outliers,
# which would compete with those of their transitory parts. Those have one scale that all units
# share, as for a pandemic, times one of their own, as for a hurricane.
block_laws <- function(prior, own) {
  outliers <- function(scales) {
    mixture_law(scales, rep(prior$outlier_probability / length(scales), length(scales)))
  }
  layers <- function(own, shared = NULL) list(own = own, shared = outliers(shared))
  list(
    cycle_scales = layers(outliers(if (!own) prior$cycle_scales)),
    level_scales = layers(mixture_law(prior$jump_scales, prior$jump_probabilities)),
    noise_scales = if (own) {
      layers(outliers(prior$own_outlier_scales), prior$outlier_scales)
    } else {
      layers(outliers(prior$outlier_scales))
    },
    cycle_bound = prior$cycle_bound,
    okun_bound = if ("unemployment" %in% prior$kinds) prior$okun_bound else Inf
  )
}
