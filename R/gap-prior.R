#' The prior of the output-gap model
#'
#' The defaults suit quarterly data, with output in 100 logs and unemployment in percent.
#'
#' | term | default mean, sd | bounds |
#' |---|---|---|
#' | `phi1` | 1.5, 0.5 | with `phi2`, a stationary cycle |
#' | `phi2` | -0.6, 0.2 | |
#' | `mu` | 0.8, 0.8 | positive; none in the national model |
#' | `alpha` | 1, 1 | positive for the anchor |
#' | `delta_y`, `delta_u` | 1, 1 | positive |
#' | `theta1` | -0.4, 0.1 | |
#' | `theta2` | -0.1, 0.1 | |
#' | `rho` | 0, 1 | -1 to 1 |
#'
#' Each variance is inverse gamma with shape 2 and scale 1.
#'
#' @section The printed priors:
#' Table M.1 of the paper's appendix prints a mean of -0.25 and a standard deviation of 0.25 for
#' both `theta`s, and a standard deviation of 1 for both `phi`s. Those priors do not give the
#' paper's results: the states' mean `theta1` comes out near -0.06, against the published -0.19. The
#' priors of its Table M.12 do, so they are the default, and `preset = "printed"` gives the others.
#'
#' @section Other frequencies:
#' Unless you set them, the mean and sd of `mu` are scaled to the same yearly growth, and the means
#' of `phi1` and `phi2` describe a cycle of the same length and damping in years. The other priors
#' stay as they are. Monthly shocks are smaller than quarterly ones, so consider smaller scales for
#' the variances.
#'
#' @param preset `"default"` or `"printed"`.
#' @param phi1,phi2,mu,alpha,delta_y,delta_u,theta1,theta2,rho Numeric vector, or `NULL` for the
#'   preset's. Either `c(mean, sd)`, `c(mean, sd, lower, upper)`, or any of those four by name: a
#'   panel with a shrinking region needs `mu = c(lower = -Inf)`.
#' @param sigma2_y,sigma2_u,sigma2_cycle Numeric vector, or `NULL`: `c(shape, scale)`, or either by
#'   name.
#' @param anchor The label of the unit whose `alpha` is positive, which fixes the cycle's sign. With
#'   `NULL` it is the unit with the largest weight or, among equals, the one whose growth correlates
#'   most with mean growth.
#' @param outlier_probability Number between 0 and 1: with `volatility = "outliers"`, the
#'   probability that a period's scale is above 1.
#' @return A list of class `regcycle_gap_prior`, for [output_gap()].
#' @inherit output_gap references
#' @examples
#' gap_prior()
#' gap_prior("printed")
#' gap_prior(mu = c(mean = 0.3, lower = -Inf), sigma2_u = c(2, 0.1))
#' @export
gap_prior <- function(preset = "default", phi1 = NULL, phi2 = NULL, mu = NULL, alpha = NULL,
                      delta_y = NULL, delta_u = NULL, theta1 = NULL, theta2 = NULL, rho = NULL,
                      sigma2_y = NULL, sigma2_u = NULL, sigma2_cycle = NULL, anchor = NULL,
                      outlier_probability = 0.03) {
  call <- environment()
  if (!is.null(anchor) && !(is.atomic(anchor) && length(anchor) == 1 && !is.na(anchor))) {
    stop_argument(anchor, "anchor", "the label of one unit", call)
  }
  terms <- c("phi1", "phi2", gap_unit_terms)
  prior <- c(
    list(preset = check_choice(preset, c("default", "printed"))),
    lapply(stats::setNames(nm = terms), function(term) prior_entries(call[[term]], term, call)),
    list(anchor = anchor, outlier_probability = check_number(outlier_probability, 0, 1))
  )
  gap_prior_tables(prior, call = call)
  structure(prior, class = "regcycle_gap_prior")
}

gap_unit_terms <- c(
  "mu", "alpha", "delta_y", "delta_u", "theta1", "theta2", "rho",
  "sigma2_y", "sigma2_u", "sigma2_cycle"
)

# What the user set for one term, as a named vector.
prior_entries <- function(x, term, call) {
  if (is.null(x)) return(NULL)
  known <- c("mean", "sd", "lower", "upper")
  if (startsWith(term, "sigma2")) known <- c("shape", "scale")
  given <- names(x) %||% known[seq_len(if (length(x) %in% c(2, length(known))) length(x) else 0)]
  named <- length(given) > 0 && all(given %in% known) && !anyDuplicated(given)
  if (!named || !is.numeric(x) || anyNA(x)) {
    wanted <- paste0("numbers for ", paste(known, collapse = ", "), ", in that order or by name")
    stop_argument(x, term, wanted, call)
  }
  stats::setNames(as.double(x), given)
}

# The prior for a model, as the matrices `normals` and `variances` with a column for each term.
gap_prior_tables <- function(prior, frequency = 4, national = FALSE, call = caller_env()) {
  # The roots of the quarterly cycle, raised to the number of quarters in a period.
  root <- complex(real = 0.75, imaginary = sqrt(0.6 - 0.75^2))^(4 / frequency)
  normals <- cbind(
    phi1 = c(mean = round(2 * Re(root), 12), sd = 0.5, lower = -Inf, upper = Inf),
    phi2 = c(round(-Mod(root)^2, 12), 0.2, -Inf, Inf),
    mu = c(3.2 / frequency, 3.2 / frequency, if (national) -Inf else 0, Inf),
    alpha = c(1, 1, -Inf, Inf),
    delta_y = c(1, 1, 0, Inf),
    delta_u = c(1, 1, 0, Inf),
    theta1 = c(-0.4, 0.1, -Inf, Inf),
    theta2 = c(-0.1, 0.1, -Inf, Inf),
    rho = c(0, 1, -1, 1)
  )
  if (prior$preset == "printed") {
    normals["sd", c("phi1", "phi2")] <- 1
    normals[c("mean", "sd"), c("theta1", "theta2")] <- c(-0.25, 0.25)
  }
  variances <- matrix(c(2, 1), 2, 3, dimnames = list(c("shape", "scale"), gap_unit_terms[8:10]))
  lapply(list(normals = normals, variances = variances), function(table) {
    for (term in colnames(table)) {
      table[names(prior[[term]]), term] <- prior[[term]] %||% double()
      check_prior_column(table[, term], term, call)
    }
    table
  })
}

check_prior_column <- function(x, term, call) {
  positive <- x[intersect(names(x), c("sd", "shape", "scale"))]
  needs <- c(
    "a mean between -1e8 and 1e8" = abs(x[[1]]) > 1e8 && length(x) == 4,
    "a spread (sd, shape or scale) from 1e-8 to 1e8" = any(positive < 1e-8 | positive > 1e8),
    "a lower bound below its upper bound" = length(x) == 4 && x[[3]] >= x[[4]],
    "bounds within -1 and 1" = term == "rho" && any(abs(x[3:4]) > 1),
    "room above zero, for the anchor" = term == "alpha" && x[[4]] <= 0
  )
  if (any(needs)) {
    stop_input(
      "The prior for {.arg {term}} needs {names(which(needs))[[1]]}; it has
       {paste(names(x), x, collapse = ', ')}.",
      call = call
    )
  }
}

#' @export
print.regcycle_gap_prior <- function(x, ...) {
  tables <- gap_prior_tables(x)
  writeLines("Prior of the output-gap model, as for a quarterly panel\n\nNormal:")
  print(t(tables$normals))
  writeLines("\nInverse gamma:")
  print(t(tables$variances))
  writeLines(c(
    "", paste("Anchor:", if (is.null(x$anchor)) "chosen from the data" else x$anchor),
    paste("Probability of an outlier, if allowed:", x$outlier_probability)
  ))
  invisible(x)
}

gap_prior_draws <- function(fit, n) {
  bounded <- function(x, n) {
    # Inverting in the nearer tail keeps a bound far from the mean accurate.
    side <- if (x[["lower"]] > x[["mean"]]) -1 else 1
    ends <- sort(stats::pnorm(side * (x[3:4] - x[["mean"]]) / x[["sd"]]))
    x[["mean"]] + side * x[["sd"]] * stats::qnorm(stats::runif(n, ends[[1]], ends[[2]]))
  }
  normals <- fit$prior$normals
  phi <- cbind(bounded(normals[, "phi1"], 50 * n), bounded(normals[, "phi2"], 50 * n))
  phi <- phi[which(abs(phi[, 1]) + phi[, 2] < 1 & phi[, 2] > -1)[seq_len(n)], , drop = FALSE]
  draws <- cbind(
    phi1 = phi[, 1], phi2 = phi[, 2],
    apply(normals[, -(1:2)], 2, bounded, n),
    apply(fit$prior$variances, 2, function(x) 1 / stats::rgamma(n, x[["shape"]], x[["scale"]]))
  )
  terms <- unique(fit$run$variables$term[fit$run$variables$role == "parameter"])
  tibble::tibble(term = rep(terms, each = n), value = c(draws[, terms]))
}
