# Counts the warnings that default fits draw on real data, and prints each one, so that false alarms
# can be judged. It takes some five minutes.
#
#   REGCYCLE_SHARED=<folder> Rscript inst/validation/findings.R
library(regcycle)
folder <- Sys.getenv("REGCYCLE_SHARED")
if (folder == "") stop("Set REGCYCLE_SHARED to the folder that holds data/.")
read <- function(name) utils::read.csv(file.path(folder, "data", paste0(name, ".csv")))

levels <- cbind(output = 100 * log(gdp), unemployment) ~ date
regimes_with <- function(trend) {
  function(data) {
    data$growth <- growth_rate(gdp ~ date, data)
    recession_regimes(growth ~ date, data, trend = trend, seed = 1)
  }
}
models <- list(
  potential_output = function(data) potential_output(levels, data, seed = 1),
  hp_filter = function(data) hp_filter(levels, data),
  output_gap = function(data) output_gap(levels, data, seed = 1),
  constant = regimes_with("constant"),
  drifting = regimes_with("drifting")
)

warnings_of <- function(fit, set, model, sample) {
  rows <- findings(suppressMessages(suppressWarnings(fit)))
  rows <- rows[rows$severity == "warning", c("kind", "message")]
  tibble::tibble(set = set, model = model, sample = sample, rows)
}

one_by_one <- function(set, unit) {
  data <- read(set)
  samples <- split(data, data[[unit]])
  pairs <- expand.grid(sample = names(samples), model = names(models), stringsAsFactors = FALSE)
  fit <- function(sample, model) warnings_of(models[[model]](samples[[sample]]), set, model, sample)
  do.call(rbind, Map(fit, pairs$sample, pairs$model))
}

states <- cbind(output = 100 * log(gdp), unemployment) ~ date | state
payrolls <- subset(read("state_payroll_growth"), date < "2008")
found <- rbind(
  warnings_of(hp_filter(levels, read("us_2005"), smoothness = 0.8), "papers", "hp_filter", "US"),
  warnings_of(
    output_gap(states, read("states_2018"), weights = nominal_gdp, seed = 1),
    "papers", "output_gap", "states"
  ),
  warnings_of(
    recession_clusters(
      growth ~ date | state, payrolls,
      membership = ~ oil + manufacturing + finance + small_firms,
      covariates = read("state_covariates"), seed = 1
    ),
    "papers", "recession_clusters", "states"
  ),
  one_by_one("world", "country"),
  one_by_one("states_2025", "state")
)

writeLines(with(found, paste(set, model, sample, kind, message, sep = " | ")))
samples <- unique(found[c("set", "model", "kind", "sample")])
counts <- stats::aggregate(sample ~ kind + model + set, samples, function(x) {
  paste0(length(x), ": ", paste(x, collapse = " "))
})
writeLines(c("", do.call(paste, c(counts[c("set", "model", "kind", "sample")], sep = " | "))))
