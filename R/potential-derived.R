#' Okun's coefficient from a potential-output fit
#'
#' `theta1 + theta2`: the points of unemployment gap that go with one point of output's cycle. The
#' output gap also has a transitory part, which does not move unemployment. The prior keeps the
#' coefficient below the `okun_bound` of [potential_prior()].
#'
#' @param fit A fit from [potential_output()] that has unemployment.
#' @param response A string, or `NULL` for unemployment: the series whose gap is explained, by
#'   its name or as `"output"` or `"unemployment"`. See [okun()].
#' @inheritParams sampled-methods
#' @inherit okun return
#' @examples
#' # A short run, which warns that it has not converged. Use the defaults for real work.
#' fit <- suppressWarnings(potential_output(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date, subset(us_macro, date >= "2005-01-01"),
#'   chains = 2, draws = 200, warmup = 100, thin = 1, seed = 1
#' ))
#' okun(fit)
#' @export
okun.regcycle_potential <- function(fit, conf.level = 0.9, # nolint: object_name.
                                    robust = FALSE, ..., response = NULL) {
  check_no_dots(...)
  fit <- current_fit(fit)
  check_has_unemployment(fit, "Okun's coefficient")
  okun_from_draws(fit, conf.level, robust, response)
}

check_has_unemployment <- function(fit, what, call = caller_env()) {
  if (fit$panel$responses < 2) {
    stop_input("{what} needs unemployment, but {.arg fit} has none.", call = call)
  }
}

#' @export
variance_shares.regcycle_potential <- function(fit, conf.level = 0.9, # nolint: object_name.
                                               robust = FALSE) {
  fit <- current_fit(fit)
  level <- check_level(conf.level)
  robust <- check_flag(robust)
  units <- c(if (is_pooled(fit)) NA_integer_, seq_along(fit$weights))
  check_reading(fit, 4 * length(units), 30 * length(units), environment())
  shares <- potential_shares(fit)
  estimates <- do.call(rbind, lapply(unname(shares), estimate_columns, level, robust))
  tibble::tibble(
    unit = unit_labels(fit$panel, rep(units, each = length(shares))),
    term = rep(names(shares), length(units)),
    estimates[order(rep(seq_along(units), length(shares))), ]
  )
}

# Each share as a matrix of draws by units, after a column for the aggregate if they are pooled.
potential_shares <- function(fit) {
  all <- output_variances(fit, common = FALSE)
  if (is_pooled(fit)) {
    # Regions that add up leave nothing of their own in the aggregate.
    whole <- isTRUE(fit$prior$regions$adds_up)
    own <- lapply(all, function(x) cbind(if (whole) 0 else x %*% fit$weights^2, x))
    loading <- function(term) {
      x <- parameter_draws(fit, term)
      cbind(if (whole) 1 else x %*% fit$weights, x)^2
    }
    common <- (if (is_regional(fit)) national_variances else joint_variances)(fit, loading)
    all <- Map(`+`, own, common)
  }
  gap <- all$cycle + all$transitory
  change <- all$cycle_change + all$transitory_change
  c(
    list(growth_cycle = change / (change + all$step), cycle_transitory = all$transitory / gap),
    if (is_pooled(fit)) {
      list(
        cycle_common = (common$cycle + common$transitory) / gap,
        trend_common = common$step / all$step
      )
    }
  )
}

# The variances of what is common to the units. `loading(term)` gives the squares of their loadings.
joint_variances <- function(fit, loading) {
  common <- lapply(output_variances(fit, common = TRUE), c)
  loaded <- c("cycle", "cycle_change")
  common[loaded] <- lapply(common[loaded], `*`, loading("alpha"))
  permanent <- fit$prior$signals$members[[1]]$series[[1]]$level_variance$value %||% 0
  replace(common, "step", list(common$step + permanent * loading("alpha")))
}

national_variances <- function(fit, loading) {
  common <- output_variances(fit$national, FALSE, align_economy(fit, fit$national)$step)
  common <- lapply(common, `[`, paired_draws(draw_count(fit$national), draw_count(fit)))
  terms <- c("alpha", "alpha", "beta", "beta")
  replace(common, 1:4, Map(function(x, term) x * loading(term), common[1:4], terms))
}

# The variances of output's `common` parts, or of the units' own, as matrices with a row a draw.
# They are those of means over `length` of the model's periods.
output_variances <- function(fit, common, length = 1) {
  draws <- function(term) parameter_draws(fit, term, common = common)
  series <- (if (common) fit$prior$signals$members[[2]] else fit$prior$units)$series
  priors <- series[[1]]
  step <- priors$level_variance$value
  if (!is.null(fit$panel$employment)) step <- step + series[[length(series)]]$level_variance$value
  name <- if (is_pooled(fit) && !common) "rho" else "phi"
  phi <- lapply(paste0(name, 1:2), draws)
  cycle <- ar_variances(draws("sigma2_cycle"), phi[[1]], phi[[2]], length)
  transitory <- ar_variances(draws("sigma2_y"), priors$persistence$value, 0, length)
  list(
    cycle = cycle$level, cycle_change = cycle$change,
    transitory = transitory$level, transitory_change = transitory$change,
    step = matrix(step * random_walk_spread(length)^2, nrow(cycle$level), ncol(cycle$level), TRUE)
  )
}

# Those of an AR(2)'s mean over `length` periods, and of the change from one such mean to the next.
ar_variances <- function(shock, first, second, length) {
  correlations <- list(1, first / (1 - second))
  for (lag in seq_len(2 * length - 2)) {
    correlations[[lag + 2]] <- first * correlations[[lag + 1]] + second * correlations[[lag]]
  }
  variance <- shock / ((1 - second^2) * (1 - correlations[[2]]^2))
  covariance <- function(apart) {
    lags <- abs(outer(seq_len(length), seq_len(length), `-`) + apart)
    variance * Reduce(`+`, correlations[lags + 1]) / length^2
  }
  list(level = covariance(0), change = 2 * (covariance(0) - covariance(length)))
}

# The index of each series' terms in the draws: NA for output and unemployment, and else its name.
series_indexes <- function(panel) {
  replace(panel$series, seq_len(panel$responses), NA)
}

#' @export
impulse_response.regcycle_potential <- function(fit, horizon = 20, # nolint: object_name.
                                                by = "unit", conf.level = 0.9, robust = FALSE) {
  fit <- current_fit(fit)
  request <- impulse_request(horizon, by, conf.level)
  robust <- check_flag(robust)
  count <- length(fit$weights)
  units <- if (request$by_unit) seq_len(count) else NA_integer_
  size <- c(length(units), length(fit$panel$series), request$horizon + 1)
  check_reading(fit, prod(size), (8 + 5 * size[[2]]) * count, environment())
  theta <- lapply(series_indexes(fit$panel)[-1], function(index) {
    lapply(c("theta1", "theta2"), parameter_draws, fit = fit, index = index)
  })
  alpha <- matrix(if (is_pooled(fit)) parameter_draws(fit, "alpha") else 1, draw_count(fit), count)
  advance <- cycle_response(fit)
  found <- vector("list", size[[3]])
  for (period in seq_along(found)) {
    sums <- advance()
    # A year's response is its quarters' mean, to a shock that moves the first year's by a point.
    if (period == 1) unit <- sums$cycle
    sums <- lapply(sums, function(x) alpha * x / unit)
    responses <- lapply(theta, function(x) x[[1]] * sums$cycle + x[[2]] * sums$lag)
    responses <- c(list(sums$cycle), responses)
    if (!request$by_unit) responses <- lapply(responses, `%*%`, fit$weights)
    found[[period]] <- estimate_columns(do.call(cbind, responses), request$level, robust)
  }
  rows <- c(aperm(array(seq_len(prod(size)), size)))
  estimates <- tibble::as_tibble(do.call(Map, c(list(c), found)))
  impulse_table(fit$panel, request$horizon, units, estimates[rows, ])
}

# A function whose every call gives the next of the data's periods after a shock of 1: the sums over
# it of the `cycle`, and of its `lag` by one of the model's periods.
cycle_response <- function(fit) {
  phi <- lapply(c("phi1", "phi2"), function(x) c(parameter_draws(fit, x, common = is_pooled(fit))))
  steps <- if (is_regional(fit)) align_economy(fit, fit$national)$step else 1
  ahead <- list(1, 0)
  before <- 0
  function() {
    sums <- list(cycle = 0, lag = 0)
    for (part in seq_len(subperiods(fit))) {
      present <- 0
      for (step in seq_len(steps)) {
        present <- present + ahead[[1]]
        ahead <<- list(phi[[1]] * ahead[[1]] + phi[[2]] * ahead[[2]], ahead[[1]])
      }
      sums <- Map(`+`, sums, list(present, before))
      before <<- present
    }
    sums
  }
}

#' @export
volatility_scales.regcycle_potential <- function(fit, conf.level = 0.9, # nolint: object_name.
                                                 robust = FALSE) {
  fit <- current_fit(fit)
  request <- list(level = check_level(conf.level))
  robust <- check_flag(robust)
  if (is_regional(fit)) return(national_scales(fit, request$level, robust))
  periods <- nrow(fit$panel$values)
  paths <- if (is_pooled(fit)) 1 else length(fit$weights)
  # Rust holds the draws of up to four units at a time.
  check_reading(fit, periods * paths, periods * min(paths, 4), environment())
  found <- read_potential_draws(fit, rs_potential_scales, request)
  tibble::tibble(
    time = rep(panel_time(fit$panel), paths),
    unit = if (paths > 1) rep(unit_labels(fit$panel), each = periods),
    probability = found$probability,
    as_estimates(found, robust)
  )
}
