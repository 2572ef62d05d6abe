# regcycle beside its peers. Each comparison stops if the two answers differ.

# Runs a script of bench/peers in a folder holding `inputs`, and returns the numbers that it prints.
python <- function(script, inputs, ...) {
  folder <- tempfile()
  dir.create(folder)
  for (name in names(inputs)) writeBin(as.double(inputs[[name]]), file.path(folder, name))
  arguments <- c(file.path("bench", "peers", script), folder, ...)
  as.numeric(
    system2("output/python/bin/python", arguments, stdout = TRUE, env = "OMP_NUM_THREADS=1")
  )
}

bench_hp <- function() {
  set.seed(1)
  long <- cumsum(rnorm(1e6))
  trend <- fitted(hp_filter(long, lambda = 1600))
  statsmodels <- python("hp.py", list(series = long, trend = trend))
  sparse <- function() as.vector(Matrix::solve(hp_matrix(length(long)), long))
  short <- ts(100 * log(shared("us_2005.csv")$gdp), 1948, frequency = 4)
  mfilter <- function() mFilter::hpfilter(short, 1600, "lambda")$trend
  stopifnot(
    statsmodels[[2]] < 1e-6, max(abs(sparse() - trend)) < 1e-6,
    max(abs(c(mfilter()) - fitted(hp_filter(short)))) < 1e-8
  )
  ours <- c(
    seconds(function() hp_filter(long, lambda = 1600), 10),
    seconds(function() hp_filter(short), 500)
  )
  list(hp = versus(
    c("1,000,000 points", "1,000,000 points", "232 points"), ours[c(1, 1, 2)],
    c("statsmodels", "Matrix, sparse", "mFilter"),
    c(statsmodels[[1]], seconds(sparse), seconds(mfilter, 5))
  ))
}

# Given a draw's parameters, regcycle's draw of the common cycle's changes must be one from the
# Kalman smoother's distribution.
bench_sweep <- function() {
  fit <- suppressWarnings(fit_gap(draws = 3, thin = 20, warmup = 20))
  terms <- c("phi1", "phi2", internal$gap_unit_terms)
  inputs <- list(
    sizes = dim(fit$panel$values), levels = fit$panel$values,
    parameters = t(internal$term_draws(fit$run, terms)),
    cycle = t(internal$term_draws(fit$run, "c"))
  )
  # A shared machine's speed drifts, so the two are timed in turns, and the middle ratio stands.
  problem <- basic_gap(shared("states_2018.csv"))
  turns <- replicate(5, c(python("smoother.py", inputs), sweep_seconds(problem, 8000)))
  found <- turns[, order(turns[1, ] / turns[4, ])[[3]]]
  stopifnot(abs(found[[2]]) < 0.25, abs(found[[3]] - 1) < 0.15)
  list(sweep = sprintf(
    "It takes %s, and one draw by statsmodels' simulation smoother %s. Under the Kalman smoother's
distribution our draws' z-scores have mean %.2f and sd %.2f.",
    duration(found[[4]]), duration(found[[1]]), found[[2]], found[[3]]
  ))
}

# Each filter beside the usual ways of computing it. A peer is a function of a matrix that gives the
# cycles, or the name of a filter in filters.py.
filter_peers <- list(
  Hamilton = list(ours = function(y) hamilton_filter(y), `lm()` = function(y) {
    by_series(y, function(x) {
      lags <- embed(x, 12)
      c(rep(NA, 11), residuals(lm(lags[, 1] ~ lags[, 9:12])))
    })
  }),
  `Christiano-Fitzgerald` = list(
    ours = function(y) bandpass_filter(y), statsmodels = "cf",
    mFilter = function(y) {
      by_series(y, function(x) mFilter::cffilter(x, 6, 32, root = TRUE, drift = TRUE)$cycle)
    }
  ),
  `Baxter-King` = list(
    ours = function(y) bandpass_filter(y, method = "baxter-king"), statsmodels = "bk",
    mFilter = function(y) by_series(y, function(x) mFilter::bkfilter(x, 6, 32, 12)$cycle)
  ),
  `boosted, 10 passes` = list(
    ours = function(y) boosted_hp_filter(y, iterations = 10),
    `Matrix, sparse` = function(y) {
      factor <- Matrix::Cholesky(hp_matrix(nrow(y)))
      for (pass in 1:10) y <- y - as.matrix(Matrix::solve(factor, y))
      y
    }
  )
)

by_series <- function(y, f) apply(y, 2, function(x) c(f(x)))

hp_matrix <- function(n) {
  k <- Matrix::bandSparse(n - 2, n, 0:2, lapply(c(1, -2, 1), rep, n - 2))
  Matrix::Diagonal(n) + 1600 * Matrix::crossprod(k)
}

bench_filter_peers <- function() {
  for (package in c("Matrix", "mFilter")) loadNamespace(package)
  row <- function(name, periods, units) {
    set.seed(1)
    y <- apply(matrix(rnorm(periods * units, 0.5), periods), 2, cumsum)
    series <- ts(y, 1950, frequency = 4)
    ours <- filter_peers[[name]]$ours
    cycle <- y - c(ours(series)$trend)
    time_peer <- function(peer) {
      if (is.character(peer)) {
        found <- python("filters.py", list(size = dim(y), series = y, cycle = cycle), peer)
        stopifnot(found[[2]] < 1e-6)
        return(found[[1]])
      }
      run <- timed(peer(y))
      stopifnot(max(abs(run$value - cycle), na.rm = TRUE) < 1e-6)
      if (run$wall > 0.5) run$wall else seconds(function() peer(y), if (units == 1) 20 else 1)
    }
    theirs <- vapply(filter_peers[[name]][-1], time_peer, 0)
    job <- paste0(name, ", ", if (units == 1) "300 points" else "3,100 × 100")
    own <- seconds(function() ours(series), if (units == 1) 200 else 20)
    versus(job, own, names(theirs), unname(theirs))
  }
  rows <- Map(row, rep(names(filter_peers), each = 2), c(300, 100), c(1, 3100))
  list(`filter-peers` = do.call(rbind, unname(rows)))
}
