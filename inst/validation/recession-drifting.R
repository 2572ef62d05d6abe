# The drifting recession models against official dates, and from different seeds.
#
#   REGCYCLE_SHARED=<folder> Rscript inst/validation/recession-drifting.R [dates] [seeds]

library(regcycle)
options(width = 120)

parts <- commandArgs(TRUE)
if (length(parts) == 0) parts <- c("dates", "seeds")
read_shared <- function(name) read.csv(file.path(Sys.getenv("REGCYCLE_SHARED"), "data", name))
with_growth <- function(data, formula) cbind(data, growth = growth_rate(formula, data))
quietly <- function(code) suppressMessages(suppressWarnings(code))
quarter <- function(date) 4 * as.POSIXlt(date)$year + as.POSIXlt(date)$mon %/% 3

payrolls <- read_shared("state_payroll_growth.csv")

# A recession's quarters follow its peak, up to and including the trough.
against_nber <- function(fit) {
  table <- regimes(fit)
  if ("regime" %in% names(table)) table <- table[table$regime == "recession", ]
  now <- quarter(table$time)
  spans <- Map(seq, quarter(us_recessions$peak) + 1, quarter(us_recessions$trough))
  spans <- Filter(function(span) any(span %in% now), spans)
  official <- now %in% unlist(spans)
  p <- table$probability
  runs <- split(which(p > 0.5), cumsum(p <= 0.5)[p > 0.5])
  data.frame(
    brier = mean((p - official)^2),
    auroc = (mean(rank(p)[official]) - (sum(official) + 1) / 2) / sum(!official),
    found = sum(vapply(spans, function(span) any(p[now %in% span] > 0.5), NA)), of = length(spans),
    false_alarms = sum(!vapply(runs, function(run) any(official[run]), NA)),
    unsure = mean(p > 0.05 & p < 0.95),
    longest = max(episodes(fit)$length), converged = glance(fit)$converged
  )
}

if ("dates" %in% parts) {
  us <- with_growth(subset(read_shared("us_2025.csv"), date >= "1948"), gdp ~ date)
  sectors <- subset(us_sectors, date >= "1948-01-01")
  models <- list(
    "US GDP" = function(...) recession_regimes(growth ~ date, us, ...),
    "states, 3 clusters" = function(...) recession_clusters(growth ~ date | state, payrolls, ...),
    "states, none" = function(...) recession_clusters(growth ~ date | state, payrolls, 0, ...),
    "sectors, 3 clusters" = function(...) recession_clusters(growth ~ date | sector, sectors, ...),
    "sectors, none" = function(...) recession_clusters(growth ~ date | sector, sectors, 0, ...)
  )
  cases <- expand.grid(trend = c("drifting", "constant"), data = names(models))
  score <- function(trend, data) against_nber(quietly(models[[data]](trend = trend, seed = 1)))
  scores <- Map(score, as.character(cases$trend), as.character(cases$data))
  print(cbind(cases[2:1], do.call(rbind, scores)), digits = 3, row.names = FALSE)

  show <- function(title, fit) {
    cat("\n", title, "\n", sep = "")
    print(as.data.frame(episodes(quietly(fit))[-(1:2)]), digits = 2, row.names = FALSE)
  }
  europe <- with_growth(read_shared("europe.csv"), gdp ~ date | country)
  europe <- subset(europe, date >= "1999" & date < "2023")
  twelve <- c("AUT", "BEL", "DEU", "ESP", "FIN", "FRA", "GRC", "IRL", "ITA", "LUX", "NLD", "PRT")
  show("The twelve first euro members", recession_clusters(
    growth ~ date | country, subset(europe, country %in% twelve), 0,
    seed = 1, trend = "drifting"
  ))
  for (name in c("ESP", "FRA", "ITA")) {
    one <- subset(europe, country == name)
    show(name, recession_regimes(growth ~ date, one, seed = 1, trend = "drifting"))
  }
}

if ("seeds" %in% parts) {
  one_seed <- function(seed) {
    time <- system.time(fit <- quietly(
      recession_clusters(growth ~ date | state, payrolls, seed = seed, trend = "drifting")
    ))
    list(
      members = cluster_membership(fit)$probability, regimes = regimes(fit)$probability,
      row = data.frame(seed, against_nber(fit), seconds = time[["elapsed"]], cpu = sum(time[1:2]))
    )
  }
  results <- lapply(1:10, one_seed)
  print(do.call(rbind, lapply(results, `[[`, "row")), digits = 3, row.names = FALSE)
  for (part in c("members", "regimes")) {
    spread <- apply(sapply(results, `[[`, part), 1, function(p) diff(range(p)))
    cat("Largest difference in a probability of", part, round(max(spread), 3), "\n")
  }
}
