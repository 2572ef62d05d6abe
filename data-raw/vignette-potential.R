# Writes the results that vignette("potential-output") stores, and the README's figure, all from the
# bundled data. Run it from the package's root, with regcycle installed:
#
#   Rscript data-raw/vignette-potential.R
#
# It takes some minutes. Estimates found in the folder REGCYCLE_CACHE are reused and new ones are
# saved there, so empty it when the model changes. REGCYCLE_QUICK=1 tries the script with runs too
# short to publish.

library(regcycle)

quick <- nzchar(Sys.getenv("REGCYCLE_QUICK"))
sampling <- if (quick) list(chains = 1, draws = 400, warmup = 200, thin = 1)
cache <- file.path(Sys.getenv("REGCYCLE_CACHE", tempdir()), if (quick) "quick" else "full")
dir.create(cache, FALSE, TRUE)

# An unconverged fit must not be published.
fit_us <- function(data, ...) {
  model <- cbind(output = 100 * log(gdp), unemployment) ~ date
  fit <- do.call("potential_output", c(list(model, quote(data), seed = 1, ...), sampling))
  stopifnot(quick || glance(fit)$converged)
  fit
}

gap <- function(name, data, ...) {
  path <- file.path(cache, paste0("us_macro-", name, ".rds"))
  if (!file.exists(path)) {
    paths <- components(fit_us(data, ...))
    rows <- paths$series == "output" & paths$component == "cycle"
    estimates <- round(paths[rows, c("estimate", "conf.low", "conf.high")], 2)
    saveRDS(cbind(time = paths$time[rows], estimates), path)
  }
  readRDS(path)
}

save_table <- function(tables, name) {
  path <- file.path("vignettes", "results", paste0(name, ".csv"))
  write.csv(do.call(rbind, tables), path, row.names = FALSE)
}

# The first estimate of each fourth quarter

ends <- as.Date(paste0(1990:2021, "-10-01"))
firsts <- lapply(ends, function(end) tail(gap(end, us_macro[us_macro$date <= end, ]), 1))
save_table(firsts, "potential-first")

# Other priors. The vignette shows this code.

steps <- potential_prior()[c("growth_step", "potential_step", "natural_rate_step")]
priors <- list(
  smoother = do.call(potential_prior, lapply(steps, `*`, 0.5)),
  rougher = do.call(potential_prior, lapply(steps, `*`, 2)),
  belief = potential_prior(gap = list(from = 2019, mean = 0, sd = 0.25))
)
others <- lapply(names(priors), function(name) {
  path <- gap(name, us_macro, prior = priors[[name]])
  cbind(prior = name, path[path$time >= "1990-01-01", ])
})
save_table(others, "potential-priors")

# The README's example

png("man/figures/README-gap.png", width = 7, height = 3.5, units = "in", res = 200, type = "cairo")
print(autoplot(fit_us(us_macro[us_macro$date >= "1985-01-01", ]), recessions = us_recessions))
invisible(dev.off())
