# Measures revisions on the real state data, for vignette("real-time"). Only estimates are written.
# Run it from the package's root, with regcycle installed:
#
#   REGCYCLE_SHARED=<folder> Rscript data-raw/vignette-real-time.R [cache]
#
# It takes about ten minutes. Vintages found in the folder `cache` are reused, so empty it when a
# model changes.

library(regcycle)

shared <- Sys.getenv("REGCYCLE_SHARED")
if (shared == "") stop("Set REGCYCLE_SHARED to the folder that holds data/.")
cache <- c(commandArgs(trailingOnly = TRUE), tempdir())[[1]]
read_data <- function(name) read.csv(file.path(shared, "data", paste0(name, ".csv")))
save_table <- function(table, name) {
  write.csv(table, file.path("vignettes", "results", paste0(name, ".csv")), row.names = FALSE)
}

# An unconverged vintage must not be published.
history <- function(fit, ...) {
  withCallingHandlers(
    revisions(fit, ..., folder = cache),
    regcycle_warning_convergence = function(warning) stop(conditionMessage(warning))
  )
}

states <- transform(read_data("states_2018"), date = as.Date(date))
nation <- subset(us_macro, date <= "2018-04-01")
since_2005 <- subset(nation, date >= "2005-01-01")
national <- cbind(output = 100 * log(gdp), unemployment) ~ date
fits <- list(
  "HP filter, from 1948" = hp_filter(100 * log(gdp) ~ date, nation),
  "national model, from 1948" = output_gap(national, nation, seed = 1),
  "national model, from 2005" = output_gap(national, since_2005, seed = 1),
  "51 states, from 2005" = output_gap(
    cbind(output = 100 * log(gdp), unemployment) ~ date | state, states,
    weights = nominal_gdp, seed = 1
  )
)
gaps <- lapply(fits, history, from = "2010Q2")
stack <- function(results, f) {
  do.call(rbind, Map(function(name, x) cbind(model = name, f(x)), names(results), results))
}
save_table(stack(gaps, function(x) signif(summary(x)$revisions[-1], 4)), "real-time-gaps")
save_table(
  stack(gaps, function(x) {
    with(subset(x, time >= "2005-01-01"), data.frame(vintage, time, estimate = round(estimate, 2)))
  }),
  "real-time-paths"
)

payrolls <- read_data("state_payroll_growth")
# With a drifting trend, a third cluster takes only a few isolated quarters.
clusters <- recession_clusters(
  growth ~ date | state, payrolls[payrolls$date < "2021", ],
  clusters = 2, membership = ~ oil + manufacturing + finance + small_firms,
  covariates = read_data("state_covariates"), trend = "drifting", seed = 1
)
calls <- list(
  "2008" = history(clusters, "2007Q3", "2009Q2"), "2020" = history(clusters, "2019Q4", "2020Q4")
)
print(stack(calls, function(x) summary(x)$calls[-1]))
save_table(
  stack(calls, function(x) {
    first <- subset(x, time == vintage)
    last <- subset(x, vintage == max(vintage) & time %in% first$time)
    data.frame(time = first$time, first = round(first$estimate, 2), last = round(last$estimate, 2))
  }),
  "real-time-probabilities"
)
