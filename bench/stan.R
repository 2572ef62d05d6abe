# The gap models in Stan. See samplers.R for what a run returns.

# The model is compiled once, and that is not timed.
run_stan <- function(name, data, start, ...) {
  file <- file.path("output", paste0(name, "-stan.rds"))
  source <- file.path("bench", "peers", paste0(name, ".stan"))
  if (!isTRUE(file.mtime(file) > file.mtime(source))) {
    saveRDS(rstan::stan_model(source, boost_lib = "/usr/include"), file)
  }
  model <- readRDS(file)
  run <- timed(rstan::sampling(model, data, init = function() start, seed = 1, cores = 1, ...))
  list(peer = paste("Stan", rstan::stan_version()), draws = as.array(run$value), cpu = run$cpu)
}

stan_gap <- function(fit) {
  change <- function(series) diff(fit$panel$values[, , series])
  units <- length(fit$weights)
  each <- list(mu = 0.5, alpha = 1, delta_y = 1, delta_u = 1, theta1 = -0.2, theta2 = -0.1,
               rho = 0.5, sigma2_y = 0.5, sigma2_u = 0.1, sigma2_cycle = 0.3)
  # The cycle starts as unemployment's mirror image, which leads to the paper's mode.
  start <- c(
    Map(rep, each, units - (names(each) == "alpha")),
    list(alpha_anchor = 1, phi1 = 1.4, phi2 = -0.5, change = c(0, -2 * rowMeans(change(2))))
  )
  data <- list(n = units, t = nrow(change(1)), dy = change(1), du = change(2),
               anchor = match(fit$anchor, names(fit$weights)))
  run <- run_stan(
    "gap", data, start, chains = 1, iter = 3300, warmup = 300,
    pars = c("phi1", "phi2", sub("alpha", "loading", internal$gap_unit_terms))
  )
  run$columns <- which(fit$run$variables$role == "parameter")
  replace(run, "draws", list(run$draws[, , seq_along(run$columns), drop = FALSE]))
}

stan_potential <- function(fit, warmup, kept) {
  data <- potential_stan_data(fit)
  terms <- c("phi1", "phi2", "sigma2_cycle", "sigma2_y", "sigma2_u", "theta1", "theta2")
  run <- run_stan(
    "potential", data, potential_stan_start(fit, data), chains = 1, iter = warmup + kept,
    warmup = warmup, pars = c(terms, if (data$pooled) "alpha", "gap")
  )
  run$columns <- which(fit$run$variables$role == "parameter" | fit$run$variables$term == "gap")
  ours <- fit$run$variables[run$columns, ]
  position <- ifelse(is.na(ours$unit), data$n + data$pooled, ours$unit)
  position[ours$term == "gap"] <- seq_len(data$t)
  names <- sprintf("%s[%d]", sub("rho", "phi", ours$term), position)
  replace(run, "draws", list(run$draws[, , names, drop = FALSE]))
}

mixture_table <- function(law) cbind(law$scales, law$probabilities)

potential_stan_data <- function(fit) {
  units <- fit$prior$units
  pooled <- !is.null(fit$prior$signals)
  block <- fit$prior$signals %||% units
  # One economy's common laws are never read.
  common <- fit$prior$signals$members %||% rep(list(units), 3)
  n <- length(fit$weights)
  each <- function(...) t(matrix(vapply(list(...), rep_len, double(n), n), n))
  first <- function(member) member$series[[1]]
  own <- units$noise_scales$own
  products <- outer(own$scales, block$noise_scales$own$scales)
  distinct <- unique(c(products))
  series <- function(k) t(matrix(fit$panel$values[, , k], ncol = n))
  data <- list(
    n = n, t = nrow(fit$panel$values), pooled = pooled, y = series(1),
    u = replace(series(2), is.na(series(2)), 0), late = sum(is.na(series(2)[1, ])),
    weights = array(fit$weights),
    normals = t(vapply(
      c(units[c("phi1", "phi2")], units$series[[2]][c("theta1", "theta2")],
        list(units$loading %||% 0:1), common[[1]][c("phi1", "phi2")]),
      unlist, double(2)
    )),
    scales = each(units$cycle_variance$scale, first(units)$noise_variance$scale,
                  units$series[[2]]$noise_variance$scale),
    common_scales = c(common[[1]]$cycle_variance$scale, first(common[[2]])$noise_variance$scale),
    steps = sqrt(each(units$growth_variance$value, first(units)$level_variance$value,
                      units$series[[2]]$level_variance$value)),
    start = c(units$growth_mean$value, sqrt(units$growth_start_variance$value)),
    common_steps = sqrt(c(
      common[[2]]$growth_variance$value, first(common[[2]])$level_variance$value,
      first(common[[1]])$level_variance$value, first(common[[3]])$noise_variance$value %||% 1
    )),
    common_start = c(common[[2]]$growth_mean$value, sqrt(common[[2]]$growth_start_variance$value)),
    persistence = vapply(units$series, function(x) x$persistence$value, 0),
    bounds = c(units$cycle_bound, units$okun_bound),
    cycle_mix = mixture_table(block$cycle_scales$own),
    jump_mix = mixture_table(units$level_scales$own),
    noise_mix = mixture_table(block$noise_scales$own),
    layers = cbind(distinct, apply(products, 2, function(x) {
      outer(distinct, x, "==") %*% own$probabilities
    }))
  )
  c(data, list(sizes = vapply(data[c("cycle_mix", "jump_mix", "noise_mix", "layers")], nrow, 0L)))
}

# Our posterior means of the parameters and trends.
potential_stan_start <- function(fit, data) {
  found <- tidy(fit)
  table <- components(fit, by = "unit")
  path <- function(series, component) {
    rows <- table$series == series & table$component == component
    t(matrix(table$estimate[rows], data$t))
  }
  # The units come first, and then what is common.
  value <- function(...) {
    rows <- found[found$term %in% c(...), ]
    array(rows$estimate[order(is.na(rows$unit))])
  }
  with_common <- function(x) rbind(x, if (data$pooled) colMeans(x))
  okun <- value("theta1") + value("theta2")
  # A running median keeps 2020 out of the cycle.
  cycle <- t(apply(path("unemployment", "cycle") / c(okun), 1, stats::runmed, 7))
  growth <- with_common(path("output", "growth") / 4)
  list(
    phi_sum = value("phi1", "rho1") + value("phi2", "rho2"), phi2 = value("phi2", "rho2"),
    sigma2_cycle = value("sigma2_cycle"), sigma2_y = value("sigma2_y"),
    sigma2_u = value("sigma2_u"), okun = okun, theta2 = value("theta2"), alpha = value("alpha"),
    cycle = with_common(cbind(cycle[, 1], cycle)), growth = growth,
    unit_gap = path("output", "cycle"), natural_rate = path("unemployment", "trend"),
    early_u = matrix(data$u[, data$late + 1], data$n, data$late),
    lasting = double((data$t + 1) * data$pooled),
    common_potential = cumsum(growth[nrow(growth), ])[seq_len(data$t * data$pooled)],
    common_noise = matrix(0, 2 * data$pooled, data$t)
  )
}
