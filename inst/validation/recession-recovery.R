# Are the true clusters recovered, and does cross-validation count them? The panels are simulated
# from the estimates in Tables 3 to 5 of Hamilton and Owyang (2011).
#
#   REGCYCLE_SHARED=<folder> Rscript inst/validation/recession-recovery.R [clusters to compare]

library(regcycle)

compared <- as.integer(commandArgs(trailingOnly = TRUE))
if (length(compared) == 0) compared <- 2:7
read_shared <- function(name) read.csv(file.path(Sys.getenv("REGCYCLE_SHARED"), name))
units <- read_shared("reference/clusters-published.csv")
covariates <- read_shared("data/state_covariates.csv")
covariates <- covariates[match(units$unit, covariates$state), ]
terms <- c("oil", "manufacturing", "finance", "small_firms")
x <- cbind(1, sapply(covariates[terms], \(v) v / mean(v)))
beta <- cbind(
  c(-0.62, 1.22, -1.03, -0.61, -0.34),
  c(-0.24, -0.16, 0.35, -0.64, -0.11),
  c(-0.02, -1.02, -0.98, 0.75, -0.09)
)
# The published probabilities of entering cluster 2 round to zero, so that it would never occur. It
# gets the 0.01 by which the probabilities from expansion fall short of one.
transition <- rbind(
  c(0.69, 0, 0, 0.01, 0.29),
  c(0, 0.60, 0, 0.40, 0),
  c(0, 0, 0.73, 0.24, 0.03),
  c(0.03, 0, 0.03, 0.76, 0.18),
  c(0.02, 0.01, 0.02, 0.06, 0.89)
)
orders <- list(1:3, c(1, 3, 2), c(2, 1, 3), c(2, 3, 1), c(3, 1, 2), 3:1)

one_panel <- function(seed) {
  set.seed(seed)
  member <- matrix(runif(48 * 3) < plogis(x %*% beta), 48)
  step <- function(from, t) sample(5, 1, prob = transition[from, ])
  path <- Reduce(step, 2:207, 5, accumulate = TRUE)
  shocks <- sqrt(units$sigma2) * rnorm(48 * 207)
  growth <- units$mu0 + units$mu1 * cbind(member, 1, 0)[, path] + shocks
  growth <- ts(t(growth), start = c(1956, 2), frequency = 4, names = units$unit)
  fit <- suppressWarnings(recession_clusters(
    growth,
    membership = ~ oil + manufacturing + finance + small_firms,
    covariates = covariates, seed = seed
  ))
  found <- xtabs(probability ~ unit + cluster, cluster_membership(fit))[units$unit, ] > 0.5
  right <- lapply(orders, function(order) colMeans(found[, order] == member))
  right <- right[[which.max(sapply(right, sum))]]
  cv <- suppressWarnings(cross_validate(fit, compared, draws = 250, thin = 2))
  cat("Panel", seed, "\n")
  print(as.data.frame(cv), digits = 6, row.names = FALSE)
  three <- cv[cv$clusters %in% 3, ]
  data.frame(
    seed, periods = paste(tabulate(path, 3), collapse = "/"), recovered = mean(right),
    of_occurring = mean(right[tabulate(path, 3) > 0]),
    by_score = cv$clusters[which.min(cv$score)],
    score_ties = three$score - min(cv$score) <= three$score_se,
    by_density = cv$clusters[which.max(cv$log_predictive)],
    density_ties = max(cv$log_predictive) - three$log_predictive <= three$log_predictive_se
  )
}

results <- do.call(rbind, lapply(1:10, one_panel))
print(results, digits = 3, row.names = FALSE)
cat(sprintf("Memberships recovered: %.1f%%\n", 100 * mean(results$recovered)))
cat("Three clusters win or tie, by the paper's score:", sum(results$score_ties), "of 10\n")
cat("Three clusters win or tie, by log predictive density:", sum(results$density_ties), "of 10\n")
