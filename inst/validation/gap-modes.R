# Weighs the output gap's modes without the jumps, by Gibbs sampling alone, and sets the result
# beside the default fit's. It takes about a core-hour.
# REGCYCLE_SHARED names the folder with data/states_2019.csv.
library(regcycle)
shared <- Sys.getenv("REGCYCLE_SHARED")
if (shared == "") stop("Set REGCYCLE_SHARED to the folder with the state data.")
internal <- asNamespace("regcycle")

states <- read.csv(file.path(shared, "data", "states_2019.csv"))
fit <- suppressMessages(output_gap(
  cbind(output = 100 * log(gdp), unemployment) ~ date | state, states,
  weights = nominal_gdp, seed = 1
))
# Without its tuning, a sweep is the Gibbs sweep alone.
thin <- 3000
gibbs <- internal$mcmc_run(
  list(internal$gap_problem(replace(fit, "tuning", list(NULL)))),
  internal$mcmc_sampling(draws = 5000, thin = thin, warmup = 10000, seed = 1)
)[[1]]

# Wyoming's loadings, as draws by chains, tell the modes apart.
wyoming <- function(run, term) {
  matrix(internal$term_draws(run, term)[, match("WY", names(fit$weights))], nrow(run$draws))
}
shares <- function(run) {
  cycle <- wyoming(run, "alpha") > 1.9
  c(`energy cycle` = mean(cycle),
    `energy trend, among the rest` = mean(wyoming(run, "delta_y")[!cycle] > 1.7))
}
print(rbind(jumps = shares(fit$run), Gibbs = shares(gibbs)), digits = 2)

# Stays are long, so the rates of crossing weigh the energy cycle better than its share of draws.
inside <- apply(wyoming(gibbs, "alpha"), 2, stats::runmed, 7) > 1.9
entries <- sum(diff(inside) > 0)
exits <- sum(diff(inside) < 0)
log_odds <- log(entries / sum(!inside)) - log(exits / sum(inside))
mass <- plogis(log_odds + c(0, -1.645, 1.645) * sqrt(1 / entries + 1 / exits))
cat(sprintf("In %.0f million sweeps Gibbs enters the energy cycle %d times and leaves it %d.\n",
            length(inside) * thin / 1e6, entries, exits))
cat(sprintf("Its mass is %.2f (90%% interval %.2f to %.2f).\n", mass[[1]], mass[[2]], mass[[3]]))
