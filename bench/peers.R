# regcycle beside its peers. Each comparison stops if the two answers differ.

# Runs a script of bench/peers in a folder holding `inputs`, and returns the numbers that it prints.
python <- function(script, inputs) {
  folder <- tempfile()
  dir.create(folder)
  for (name in names(inputs)) writeBin(as.double(inputs[[name]]), file.path(folder, name))
  arguments <- c(file.path("bench", "peers", script), folder)
  as.numeric(
    system2("output/python/bin/python", arguments, stdout = TRUE, env = "OMP_NUM_THREADS=1")
  )
}

bench_hp <- function() {
  set.seed(1)
  long <- cumsum(rnorm(1e6))
  trend <- fitted(hp_filter(long, lambda = 1600))
  statsmodels <- python("hp.py", list(series = long, trend = trend))
  sparse <- function() {
    n <- length(long)
    k <- Matrix::bandSparse(n - 2, n, 0:2, lapply(c(1, -2, 1), rep, n - 2))
    as.vector(Matrix::solve(Matrix::Diagonal(n) + 1600 * Matrix::crossprod(k), long))
  }
  short <- ts(100 * log(shared("us_2005.csv")$gdp), 1948, frequency = 4)
  mfilter <- function() mFilter::hpfilter(short, 1600, "lambda")$trend
  stopifnot(
    statsmodels[[2]] < 1e-6, max(abs(sparse() - trend)) < 1e-6,
    max(abs(c(mfilter()) - fitted(hp_filter(short)))) < 1e-8
  )
  ours <- c(
    seconds(function() hp_filter(long, lambda = 1600), 10),
    seconds(function() hp_filter(short), 500)
  )
  list(hp = versus(
    c("1,000,000 points", "1,000,000 points", "232 points"), ours[c(1, 1, 2)],
    c("statsmodels", "Matrix, sparse", "mFilter"),
    c(statsmodels[[1]], seconds(sparse), seconds(mfilter, 5))
  ))
}

bench_sweeps <- function() {
  smoother <- run_smoother()
  jags <- run_jags()
  problem <- basic_clusters(payrolls(), 3, covariates, shared("state_covariates.csv"))
  table <- versus(
    c("gap, 54 × 51", "clusters, 207 × 48"), c(smoother$ours, sweep_seconds(problem, 20000)),
    c("statsmodels, one Durbin-Koopman draw", "JAGS, one sweep"),
    c(smoother$seconds, jags$seconds)
  )
  list(sweeps = cbind(table, agreement = c(smoother$agreement, jags$agreement)))
}

# Given a draw's parameters, regcycle's draw of the common cycle's changes must be one from the
# Kalman smoother's distribution.
run_smoother <- function() {
  fit <- suppressWarnings(fit_gap(draws = 3, thin = 20, warmup = 20))
  terms <- c("phi1", "phi2", internal$gap_unit_terms)
  inputs <- list(
    sizes = dim(fit$panel$values), levels = fit$panel$values,
    parameters = t(internal$term_draws(fit$run, terms)),
    cycle = t(internal$term_draws(fit$run, "c"))
  )
  # A shared machine's speed drifts, so the two are timed in turns, and the middle ratio stands.
  problem <- basic_gap(shared("states_2018.csv"))
  turns <- replicate(5, c(python("smoother.py", inputs), sweep_seconds(problem, 8000)))
  found <- turns[, order(turns[1, ] / turns[4, ])[[3]]]
  stopifnot(abs(found[[2]]) < 0.25, abs(found[[3]] - 1) < 0.15)
  agreement <- sprintf("our draws' z-scores: mean %.2f, sd %.2f", found[[2]], found[[3]])
  list(seconds = found[[1]], ours = found[[4]], agreement = agreement)
}

# JAGS starts in regcycle's mode, which single-site updates would seldom find.
run_jags <- function() {
  fit <- fit_clusters()
  allowed <- outer(1:5, 1:5, function(from, to) from == to | pmax(from, to) > 3)
  chances <- matrix(regimes(fit)$probability, ncol = 5)
  members <- cluster_membership(fit)
  members <- tapply(members$probability, members[c("unit", "cluster")], identity)
  path <- c(utils::tail(internal$term_draws(fit$run, "regime"), 1))
  model <- rjags::jags.model(
    "bench/peers/clusters.jags",
    data = list(
      y = fit$growth, x = fit$design$x, concentration = 0.1 * allowed,
      first = rep(0.2, 5), below = rep(0, ncol(fit$growth))
    ),
    inits = list(
      z = path - min(path) + 1, member = unname(round(members)), p = allowed / rowSums(allowed),
      mu1 = rep(-3, ncol(fit$growth)), .RNG.name = "base::Mersenne-Twister", .RNG.seed = 1
    ),
    n.adapt = 50, quiet = TRUE
  )
  terms <- c("mu0", "mu1", "sigma2")
  run <- timed(rjags::jags.samples(model, c(terms, "z"), 300, progress.bar = "none"))
  ours <- tidy(fit)[tidy(fit)$term %in% terms, ]
  theirs <- unlist(lapply(run$value[terms], function(x) apply(x, 1, mean)))
  distance <- max(abs(theirs - ours$estimate) / ours$std.error)
  recession <- mean(abs(apply(run$value$z == 4, 1, mean) - chances[, 4]))
  stopifnot(distance < 1, recession < 0.05)
  list(seconds = run$wall / 300, agreement = sprintf("144 means within %.2f sd", distance))
}

bench_stan <- function() {
  fits <- lapply(1:3, function(seed) timed(fit_gap(seed = seed)))
  fit <- fits[[1]]$value
  ess <- vapply(fits, function(run) min(tidy(run$value)$ess_bulk), 0)
  cpu <- vapply(fits, `[[`, 0, "cpu")

  model <- rstan::stan_model("bench/peers/gap.stan", boost_lib = "/usr/include")
  change <- function(series) diff(fit$panel$values[, , series])
  units <- length(fit$weights)
  start <- function() {
    each <- list(mu = 0.5, alpha = 1, alpha_anchor = 1, delta_y = 1, delta_u = 1, theta1 = -0.2,
                 theta2 = -0.1, rho = 0.5, sigma2_y = 0.5, sigma2_u = 0.1, sigma2_cycle = 0.3)
    start <- Map(rep, each, units - (names(each) == "alpha"))
    # The cycle starts as unemployment's mirror image, which leads to the paper's mode.
    c(replace(start, "alpha_anchor", 1),
      list(phi1 = 1.4, phi2 = -0.5, change = c(0, -2 * rowMeans(change(2)))))
  }
  stan <- rstan::sampling(
    model,
    list(n = units, t = nrow(change(1)), dy = change(1), du = change(2),
         anchor = match(fit$anchor, names(fit$weights))),
    chains = 2, cores = 2, iter = 1800, warmup = 300, init = start, seed = 1, refresh = 0,
    pars = c("phi1", "phi2", sub("alpha", "loading", internal$gap_unit_terms))
  )
  draws <- as.array(stan)[, , seq_len(2 + 10 * units)]
  ours <- tidy(fit)
  distance <- abs(apply(draws, 3, mean) - ours$estimate) / ours$std.error
  stopifnot(mean(distance < 0.5) > 0.99)
  ess <- c(sum(ess), min(apply(draws, 3, posterior::ess_bulk)))
  cpu <- c(sum(cpu), sum(rstan::get_elapsed_time(stan)))
  ratio <- (ess / cpu)[[1]] / (ess / cpu)[[2]]
  list(
    stan = data.frame(
      sampler = c("regcycle, three default fits", paste("Stan", rstan::stan_version())),
      `least bulk ESS` = round(ess), `core-seconds` = round(cpu),
      `ESS per core-second` = as.character(signif(ess / cpu, 3)),
      check.names = FALSE
    ),
    `stan-ratio` = sprintf(
      "The ratio is %s. The 512 means agree within %.2f sd.", times(ratio), max(distance)
    )
  )
}
