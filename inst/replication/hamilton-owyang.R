# Hamilton and Owyang (2011), "The propagation of regional recessions", NBER Working Paper 16657.
# Prints Tables 2 to 5 beside the published ones. The data are public series for the same states and
# quarters, not the authors' own file, so expect numbers near theirs rather than equal. The payrolls
# before 1990 Q3 are model-transcribed: a language model copied them from BLS's published tables.
# vignette("recession-clusters") says how they were checked.
#
#   REGCYCLE_SHARED=<folder> Rscript inst/replication/hamilton-owyang.R

library(regcycle)

folder <- Sys.getenv("REGCYCLE_SHARED")
if (folder == "") stop("Set REGCYCLE_SHARED to the folder that holds data/ and reference/.")
payrolls <- read.csv(file.path(folder, "data", "state_payroll_growth.csv"))
covariates <- read.csv(file.path(folder, "data", "state_covariates.csv"))
table3 <- read.csv(file.path(folder, "reference", "clusters-published.csv"))

show <- function(title, table) {
  cat("\n", title, "\n", sep = "")
  numbers <- vapply(table, is.double, NA)
  table[numbers] <- lapply(table[numbers], round, 2)
  print(as.data.frame(table), row.names = FALSE)
}

fit <- recession_clusters(
  growth ~ date | state, subset(payrolls, date < "2008"),
  clusters = 3, membership = ~ oil + manufacturing + finance + small_firms,
  covariates = covariates, seed = 1
)
print(fit)

# The paper's clusters 1 to 3 are those of Texas, Michigan and Massachusetts.
members <- cluster_membership(fit)
cluster_of <- function(state) {
  own <- members[members$unit == state, ]
  own$cluster[which.max(own$probability)]
}
ours <- c(sapply(c("TX", "MI", "MA"), cluster_of), "recession", "expansion")
stopifnot(!anyDuplicated(ours))
regime <- c("energy", "manufacturing", "coasts", "recession", "expansion")
show("Names of the clusters", data.frame(name = regime, paper = c(1:3, NA, NA), here = ours)[1:3, ])

terms <- c("mu0", "mu1", "sigma2")
means <- sapply(terms, function(term) unname(coef(fit)[sprintf("%s[%s]", term, table3$unit)]))
show(
  "Table 3: posterior means",
  data.frame(state = table3$unit, paper = table3[terms], here = means)[c(1, 2, 5, 3, 6, 4, 7)]
)
show("Agreement with Table 3", data.frame(
  term = terms,
  correlation = diag(cor(means, table3[terms])),
  mean_absolute_difference = colMeans(abs(means - table3[terms])),
  ratio_of_means = colMeans(means) / colMeans(table3[terms])
))

logistic <- tidy(fit, "membership")
logistic <- logistic[order(match(logistic$cluster, ours)), ]
show("Table 4: logistic coefficients and derivatives", data.frame(
  cluster = rep(regime[1:3], each = 5),
  term = logistic$term,
  paper.beta = c(
    -0.62, 1.22, -1.03, -0.61, -0.34,
    -0.24, -0.16, 0.35, -0.64, -0.11,
    -0.02, -1.02, -0.98, 0.75, -0.09
  ),
  here.beta = logistic$estimate,
  paper.derivative = c(
    NA, 0.84, -0.11, -0.04, -0.02,
    NA, -0.17, 0.05, -0.06, -0.01,
    NA, -0.76, -0.11, 0.06, 0
  ),
  here.derivative = logistic$derivative
))

transition <- transitions(fit)
transition <- transition[order(match(transition$from, ours), match(transition$to, ours)), ]
table5 <- c(
  0.69, 0, 0, 0.01, 0.29,
  0, 0.60, 0, 0.40, 0,
  0, 0, 0.73, 0.24, 0.03,
  0.03, 0, 0.03, 0.76, 0.18,
  0.02, 0, 0.02, 0.06, 0.89
)
show("Table 5: transition probabilities, and the durations that they imply", data.frame(
  from = rep(regime, each = 5), to = regime, paper = table5, here = transition$estimate,
  paper.duration = ifelse(transition$from == transition$to, 1 / (1 - table5), NA),
  here.duration = transition$duration
))

time <- system.time(cv <- cross_validate(fit, clusters = 2:7, folds = 10))
table2 <- c(2122.4, 2056.3, 2071.5, 2160.2, 2146.3, 2167.6, 2179.1)
show(
  "Table 2: cross-validation. The paper's scores are on another scale, so compare the ranks.",
  data.frame(
    clusters = ifelse(is.na(cv$clusters), "independent", cv$clusters),
    paper = table2, paper.rank = rank(table2),
    score = cv$score, se = cv$score_se, rank = rank(cv$score),
    log_predictive = cv$log_predictive, se = cv$log_predictive_se, rank = rank(-cv$log_predictive),
    check.names = FALSE
  )
)
cat(sprintf("Cross-validation took %.0f s, and %.0f s of CPU.\n", time[[3]], sum(time[1:2])))
