# Default fits beside Stan and JAGS, in effective draws per core-second.
#
# A peer's run has the `peer`'s name, its `draws` (iterations by chains by variables), the `columns`
# of our draws that hold the same variables, and its `cpu` seconds.

sampler_jobs <- list(
  `potential-us` = list(
    label = "`potential_output()`, the US from 1947", fit = function(...) fit_nation(...),
    peer = function(fit) stan_potential(fit, 250, 750)
  ),
  `potential-states` = list(
    label = "`potential_output()`, 51 states to 2018, joint",
    fit = function(...) fit_joint(shared("states_2018.csv"), ...),
    peer = function(fit) stan_potential(fit, 150, 250)
  ),
  gap = list(
    label = "`output_gap()`, 51 states to 2018", fit = function(...) fit_gap(...),
    peer = function(fit) stan_gap(fit)
  ),
  clusters = list(
    label = "`recession_clusters()`, 48 states to 2007", fit = function(...) fit_clusters(...),
    peer = function(fit) jags_clusters(fit, 6000)
  ),
  drifting = list(
    label = "the same, drifting", fit = function(...) fit_clusters(trend = "drifting", ...),
    peer = function(fit) jags_drifting(fit, 8000)
  )
)

# The peers take an hour together, so a run is kept in output/ until it is deleted.
peer_run <- function(name, fit) {
  file <- file.path("output", paste0(name, "-run.rds"))
  if (!file.exists(file)) saveRDS(sampler_jobs[[name]]$peer(fit), file)
  readRDS(file)
}

# Our side is the whole R call, for three seeds. Each run's ESS is the least over the parameters and
# the gap's path; a peer's is over those of them that it has.
bench_samplers <- function() {
  row <- function(name) {
    run <- function(seed) timed(suppressMessages(sampler_jobs[[name]]$fit(seed = seed)))
    runs <- lapply(1:3, run)
    ess <- sum(vapply(runs, function(run) glance(run$value)$min_ess_bulk, 0))
    rate <- ess / sum(vapply(runs, `[[`, 0, "cpu"))
    fit <- runs[[1]]$value
    peer <- peer_run(name, fit)
    ours <- fit$run$draws[, , peer$columns]
    their_ess <- apply(peer$draws, 3, posterior::ess_bulk)
    distance <- abs(apply(peer$draws, 3, mean) - apply(ours, 3, mean)) / apply(ours, 3, sd)
    error <- sqrt(1 / their_ess + 1 / fit$run$variables$ess_bulk[peer$columns])
    data.frame(
      job = sampler_jobs[[name]]$label, regcycle = figure(rate), peer = peer$peer,
      `peer's` = figure(min(their_ess) / peer$cpu),
      `its least and median ESS` =
        sprintf("%.0f and %.0f, in %.0f s", min(their_ess), median(their_ess), peer$cpu),
      ratio = times(rate * peer$cpu / min(their_ess)),
      `means apart` = sprintf("%.2f; %.2f", median(distance), max(distance)),
      `over 5 errors apart` = paste(sum(distance > 5 * error), "of", length(error)),
      check.names = FALSE
    )
  }
  list(samplers = do.call(rbind, lapply(names(sampler_jobs), row)))
}
