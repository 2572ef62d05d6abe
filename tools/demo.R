# Runs the four models on the bundled data, and saves a plot of each in the folder given.
library(regcycle)
folder <- commandArgs(trailingOnly = TRUE)[[1]]

show <- function(title, fit, table, file) {
  cat("\n== ", title, "\n\n", sep = "")
  print(fit)
  cat("\n")
  print(table)
  path <- file.path(folder, file)
  ggplot2::ggsave(path, autoplot(fit), width = 9, height = 5.5, dpi = 120, bg = "white")
  cat("\nSaved", path, "\n")
}

potential <- potential_output(
  cbind(output = 100 * log(gdp), unemployment) ~ date, subset(us_macro, date >= "1985-01-01"),
  seed = 1
)
show("Potential output, United States", potential, okun(potential), "potential-output.png")

hp <- hp_filter(
  cbind(output = 100 * log(gdp), unemployment) ~ date,
  subset(us_macro, date < "2020-01-01"),
  smoothness = 0.8
)
show("HP filter and Okun's coefficient, United States", hp, okun(hp), "hp-filter.png")

gap <- output_gap(
  cbind(output = 100 * log(gdp), unemployment) ~ date | state, sim_states,
  weights = nominal_gdp, seed = 1
)
show("The published output gap model, 51 simulated states", gap, okun(gap), "output-gap.png")

jobs <- recession_clusters(
  growth ~ date | sector, subset(us_sectors, date >= "1948-01-01"),
  clusters = 0, trend = "drifting", seed = 1
)
show("Recessions shared by 12 US industries", jobs, episodes(jobs), "recession-clusters.png")
