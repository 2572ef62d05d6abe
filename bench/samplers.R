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
    label = "`potential_output()`, 51 states to 2018",
    fit = function(...) fit_potential(shared("states_2018.csv"), ...),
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
