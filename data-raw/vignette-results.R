# Fits the real state data, and writes the estimates and figures that the vignettes show.
# Run it from the package's root, with regcycle installed:
#
#   REGCYCLE_SHARED=<folder> Rscript data-raw/vignette-results.R [cache]
#
# The fits take some minutes. Those found in the folder `cache` are reused and new ones are saved
# there, so empty it when a model changes. A fit holds its data: keep the cache out of the package.
# Nothing written to the package may hold or show an observed value or a covariate.

library(regcycle)

shared <- Sys.getenv("REGCYCLE_SHARED")
if (shared == "") stop("Set REGCYCLE_SHARED to the folder that holds data/.")
cache <- c(commandArgs(trailingOnly = TRUE), tempdir())[[1]]
for (folder in c(cache, "vignettes/results")) dir.create(folder, FALSE, TRUE)

read_data <- function(name) read.csv(file.path(shared, "data", paste0(name, ".csv")))

cached <- function(name, code) {
  path <- file.path(cache, paste0(name, ".rds"))
  if (!file.exists(path)) saveRDS(code, path)
  readRDS(path)
}

converged <- function(fit) {
  stopifnot(glance(fit)$converged)
  fit
}

result <- function(name) file.path("vignettes", "results", name)

save_table <- function(table, name) {
  numbers <- vapply(table, function(x) is.double(x) && !is.object(x), NA)
  table[numbers] <- lapply(table[numbers], signif, 5)
  write.csv(table, result(paste0(name, ".csv")), row.names = FALSE)
}

save_plot <- function(plot, name, height = 4.5) {
  path <- result(paste0(name, ".png"))
  png(path, width = 7, height = height, units = "in", res = 110, type = "cairo")
  on.exit(dev.off())
  print(plot)
}

covariates <- read_data("state_covariates")
model <- cbind(output = 100 * log(gdp), unemployment) ~ date | state

# The HP filter

hp <- hp_filter(model, read_data("states_2018"))
save_table(okun(hp)[c("unit", "estimate", "conf.low", "conf.high")], "hp-okun")

# The output gap

fit_gap <- function(year, volatility = "constant") {
  states <- read_data(paste0("states_", year))
  converged(cached(
    sprintf("gap_%d_%s_1", year, volatility),
    output_gap(model, states, weights = states$nominal_gdp, volatility = volatility, seed = 1)
  ))
}
gaps <- list(
  "2018" = fit_gap(2018), "2019" = fit_gap(2019), "2023" = fit_gap(2023),
  "2023 outliers" = fit_gap(2023, "outliers")
)
gap <- gaps[["2018"]]

writeLines(capture.output(print(gap)), result("gap-print.txt"))
save_plot(autoplot(gap, recessions = us_recessions), "gap")
save_plot(autoplot(gap, "heatmap", recessions = us_recessions), "gap-heatmap", 5.5)
save_plot(autoplot(gap, "shares"), "gap-shares", 5.5)
save_plot(autoplot(gap, "okun"), "gap-okun", 5)
save_plot(autoplot(gap, "modes"), "gap-modes", 3.8)
save_plot(autoplot(gaps[["2023 outliers"]], recessions = us_recessions), "gap-2023")

describe_gap <- function(fit) {
  path <- components(fit)
  path <- path[path$series == "output" & path$component == "cycle", ]
  last <- path[nrow(path), ]
  shares <- variance_shares(fit)
  means <- coef(fit)
  data.frame(
    phi1 = means[["phi1"]], phi2 = means[["phi2"]], trough = min(path$estimate),
    last = last$estimate, last_low = last$conf.low, last_high = last$conf.high,
    growth_cycle = shares$estimate[is.na(shares$unit)], okun = mean(okun(fit)$estimate),
    trend_growth = 4 * sum(fit$weights * means[sprintf("mu[%s]", names(fit$weights))])
  )
}
by_sample <- function(f) {
  do.call(rbind, lapply(names(gaps), function(name) cbind(sample = name, f(gaps[[name]]))))
}
save_table(by_sample(describe_gap), "gap-summary")
save_table(by_sample(function(fit) summary(fit)$modes), "gap-modes")

shares <- variance_shares(gap)
shares <- shares[shares$term == "growth_cycle", ]
covariates$cycle_share <- shares$estimate[match(covariates$state, shares$unit)]
covariates$okun_size <- abs(okun(gap)$estimate[match(covariates$state, okun(gap)$unit)])
regress <- function(response) {
  terms <- c("scale(oil)", "scale(manufacturing)", "scale(finance)", "scale(small_firms)")
  fit <- lm(reformulate(terms, response), covariates)
  table <- coef(summary(fit))
  data.frame(
    response = response, term = rownames(table), estimate = table[, 1], std.error = table[, 2],
    p.value = table[, 4], adj.r.squared = summary(fit)$adj.r.squared, nobs = nobs(fit)
  )
}
save_table(rbind(regress("cycle_share"), regress("okun_size")), "gap-regressions")

# Recession clusters

payrolls <- read_data("state_payroll_growth")
clusters <- converged(cached(
  "clusters_2007_3_1",
  recession_clusters(
    growth ~ date | state, payrolls[payrolls$date < "2008", ],
    clusters = 3, membership = ~ oil + manufacturing + finance + small_firms,
    covariates = covariates, seed = 1
  )
))

# The guide's text names the clusters by their numbers.
members <- cluster_membership(clusters)
cores <- paste(members$unit, members$cluster) %in% paste(c("MI", "TX", "MA"), "cluster", 1:3)
stopifnot(members$probability[cores] > 0.9)

writeLines(capture.output(print(clusters)), result("clusters-print.txt"))
save_plot(autoplot(clusters, recessions = us_recessions), "clusters", 5)
save_plot(autoplot(clusters, "membership"), "clusters-membership")
save_plot(autoplot(clusters, "heatmap", recessions = us_recessions), "clusters-heatmap", 5.5)
save_table(tidy(clusters, "membership"), "clusters-coefficients")
save_table(transitions(clusters)[c("from", "to", "estimate", "duration")], "clusters-transitions")

scores <- cached("cv_2007_1", cross_validate(clusters, clusters = 2:7, folds = 10))
save_plot(autoplot(scores), "clusters-cv", 3.5)
save_table(as.data.frame(scores), "clusters-cv")
