#' The prior of the recession models
#'
#' The defaults are those of Hamilton and Owyang (2011) and suit growth in percent a year. The
#' exceptions are `concentration`, which is 0 in the paper (an improper prior, under which a
#' transition that drops out of the path never returns), and `first_regime`, which is
#' `"expansion"` there.
#'
#' Given a unit's variance `sigma2`, its growth in expansion `mu0` and the change in recession `mu1`
#' are independent normals with means `mu_mean` and variances `sigma2 * mu_variance`. The joint
#' density of all three is then restricted to `mu1 <= 0`.
#'
#' A fit with [`trend = "drifting"`][drifting-trend] uses only `depth`, `trend_sd`, `beta_variance`
#' and `first_regime`. The first two are in units of each series' scale, and serve no other fit.
#' Setting an argument that the fit does not use draws a warning.
#'
#' @param mu_mean Two numbers: the means of `mu0` and `mu1`. The second must not be positive.
#' @param mu_variance One or two positive numbers: their variances, as multiples of `sigma2`.
#' @param sigma2_df,sigma2_scale Numbers: `sigma2` is scaled inverse chi-squared, as if `sigma2_df`
#'   observations had shown a variance of `sigma2_scale`. With `sigma2_df = 0` the prior is
#'   improper, flat in `log(sigma2)`, and the scale plays no part.
#' @param beta_variance Positive number: the variance of each membership coefficient, the intercept
#'   included. Their mean is zero.
#' @param concentration Number of at least 0.05: the Dirichlet parameter of each allowed transition.
#' @param first_regime `"uniform"` to make every regime equally likely in the first period, or
#'   `"expansion"`.
#' @param depth Number from 0.1 to 10: the prior mean of the fall in growth in a recession. Its
#'   prior standard deviation is 40% of it.
#' @param trend_sd Number from 0.0001 to 1: the standard deviation of a quarter's change in trend
#'   growth. A smaller one lets eras of slow growth pass for recessions, and a larger one lets the
#'   trend absorb long recessions.
#' @return A list of class `regcycle_regime_prior`, for [recession_clusters()] and
#'   [recession_regimes()].
#' @inherit recession_clusters references
#' @examples
#' regime_prior()
#'
#' # Deeper recessions, and a freer hand for the covariates
#' regime_prior(mu_mean = c(2, -5), beta_variance = 4)
#'
#' # A drifting trend that moves more freely
#' regime_prior(trend_sd = 0.04)
#' @export
regime_prior <- function(mu_mean = c(1, -2), mu_variance = c(1, 1), sigma2_df = 0, sigma2_scale = 1,
                         beta_variance = 0.5, concentration = 0.1, first_regime = "uniform",
                         depth = 1.75, trend_sd = 0.03) {
  call <- environment()
  if (!is_within(mu_mean, 2, -1e12, 1e12) || mu_mean[[2]] > 0) {
    stop_argument(mu_mean, "mu_mean", "two numbers, the second not positive", call)
  }
  within <- function(x, low, high, sizes = 1, arg = rlang::caller_arg(x)) {
    if (!is_within(x, sizes, low, high)) {
      count <- if (length(sizes) == 1) "a number" else "one or two numbers"
      stop_argument(x, arg, paste(count, "from", low, "to", high), call)
    }
    rep_len(as.double(x), max(sizes))
  }
  prior <- list(
    mu_mean = as.double(mu_mean),
    mu_variance = within(mu_variance, 1e-8, 1e8, 1:2),
    sigma2_df = within(sigma2_df, 0, 1e8),
    sigma2_scale = within(sigma2_scale, 1e-12, 1e12),
    beta_variance = within(beta_variance, 1e-8, 1e4),
    concentration = within(concentration, 0.05, 1e8),
    first_regime = check_choice(first_regime, c("uniform", "expansion")),
    depth = within(depth, 0.1, 10),
    trend_sd = within(trend_sd, 1e-4, 1)
  )
  structure(prior, class = "regcycle_regime_prior")
}

drift_fields <- c("depth", "trend_sd")

find_unused_prior <- function(fit) {
  prior <- fit$settings$prior
  own <- setdiff(names(prior), c(drift_fields, "beta_variance", "first_regime"))
  others <- if (is_drifting(fit)) own else drift_fields
  changed <- others[!mapply(identical, prior[others], regime_prior()[others])]
  finding(
    "unused",
    sprintf("The prior's `%s` is not used with `trend = \"%s\"`.", changed, fit$settings$trend),
    "`?regime_prior` says which arguments belong to which trend."
  )
}

#' @export
print.regcycle_regime_prior <- function(x, ...) {
  variance <- sprintf("scaled inverse chi-squared(%g, %g)", x$sigma2_df, x$sigma2_scale)
  writeLines(c(
    "Prior of the recession models",
    sprintf(
      "  %s           N(%g, %g sigma2)%s",
      c("mu0", "mu1"), x$mu_mean, x$mu_variance, c("", ", at most 0")
    ),
    paste("  sigma2       ", if (x$sigma2_df == 0) "flat in its log (improper)" else variance),
    sprintf("  beta          N(0, %g)", x$beta_variance),
    sprintf("  transitions   Dirichlet(%g)", x$concentration),
    paste("  first regime ", x$first_regime),
    if (!is.null(x$depth)) {
      sprintf("  if drifting   depth %g, trend_sd %g, in units of each scale", x$depth, x$trend_sd)
    }
  ))
  invisible(x)
}
