# Do the recession clusters come out the same from any seed?
#
#   REGCYCLE_SHARED=<folder> Rscript inst/validation/recession-seeds.R

library(regcycle)

read_shared <- function(name) read.csv(file.path(Sys.getenv("REGCYCLE_SHARED"), name))
payrolls <- read_shared("data/state_payroll_growth.csv")
covariates <- read_shared("data/state_covariates.csv")
published <- read_shared("reference/clusters-published.csv")
cores <- list(
  "cluster 1" = c("IN", "KY", "MI", "MS", "MO", "OH", "SC", "TN"),
  "cluster 2" = c("CO", "KS", "LA", "MT", "NM", "ND", "OK", "TX", "UT", "WY"),
  "cluster 3" = c("AZ", "CA", "CT", "MA", "NH", "NJ", "NY", "RI", "VT")
)

one_seed <- function(seed, ...) {
  warnings <- 0
  count <- function(warning) {
    warnings <<- warnings + 1
    invokeRestart("muffleWarning")
  }
  time <- system.time(
    fit <- withCallingHandlers(recession_clusters(..., seed = seed), warning = count)
  )
  members <- cluster_membership(fit)
  is_core <- mapply(`%in%`, members$unit, cores[members$cluster])
  correlation <- function(term) {
    cor(coef(fit)[sprintf("%s[%s]", term, published$unit)], published[[term]])
  }
  list(
    probability = members$probability,
    row = data.frame(
      seed, glance(fit)[c("converged", "sweeps")], warnings, cpu = sum(time[1:2]),
      least_core = min(members$probability[is_core], 1),
      mu0 = correlation("mu0"), mu1 = correlation("mu1"), sigma2 = correlation("sigma2")
    )
  )
}

study <- function(title, seeds, columns, ...) {
  results <- lapply(seeds, one_seed, ...)
  cat("\n", title, "\n", sep = "")
  print(do.call(rbind, lapply(results, `[[`, "row"))[columns], digits = 3, row.names = FALSE)
  spread <- apply(sapply(results, `[[`, "probability"), 1, function(p) diff(range(p)))
  cat("Largest difference in a membership probability:", round(max(spread), 3), "\n")
}

membership <- ~ oil + manufacturing + finance + small_firms
study(
  "States to 2007 Q4: the least probability of a core member, and correlations with Table 3",
  1:20, 1:9,
  growth ~ date | state, subset(payrolls, date < "2008"), 3, membership, covariates
)
study("States, 2020 included", 1:5, 1:5, growth ~ date | state, payrolls, 3, membership, covariates)
study("The same, without covariates", 1:5, 1:5, growth ~ date | state, payrolls)
study("Sectors", 1:5, 1:5, growth ~ date | sector, us_sectors)
