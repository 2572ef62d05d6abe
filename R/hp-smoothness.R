#' Convert between lambda and smoothness
#'
#' One `lambda` gives different smoothness at different sample sizes and correlations. The index of
#' Islas and Guerrero (2019) makes trends comparable: it is the share of the trend's precision that
#' comes from the smoothness penalty and not from the data,
#' \deqn{S = 1 - \frac{1}{pn} \sum_{k=1}^p \mathrm{tr}\,(I + \lambda r_k K'K)^{-1},}
#' where the \eqn{r_k} are the eigenvalues of the cycles' correlation matrix and \eqn{K} takes
#' second differences. It rises with `lambda` and stays below `1 - 2 / n`.
#'
#' The paper suggests over 85% when the trends look straight, 80% to 85% when one of two does, and
#' under 80% when neither does.
#'
#' @param smoothness Numeric vector of values, each above 0 and below `1 - 2 / n`.
#' @param lambda Numeric vector of smoothing parameters, each from 1e-15 to 1e100.
#' @param n Whole number, at least 3: the number of periods.
#' @param rho The cycles' correlation: a number between -1 and 1 for two series, or a positive
#'   definite correlation matrix for any number. Use 0 for one series.
#' @return A numeric vector as long as the first argument.
#' @inherit hp_filter references
#' @examples
#' hp_smoothness(c(100, 1600, 14400), n = 232)
#' hp_lambda(0.8, n = 224, rho = -0.6)
#' @export
hp_lambda <- function(smoothness, n, rho = 0) {
  call <- environment()
  if (missing(smoothness)) stop_input("{.arg smoothness} is missing.")
  hp_convert(check_smoothness(smoothness, call), n, rho, invert = TRUE, call)
}

#' @rdname hp_lambda
#' @export
hp_smoothness <- function(lambda, n, rho = 0) {
  call <- environment()
  if (missing(lambda)) stop_input("{.arg lambda} is missing.")
  hp_convert(check_lambda(lambda, call), n, rho, invert = FALSE, call)
}

hp_convert <- function(given, n, rho, invert, call) {
  if (missing(n)) stop_input("{.arg n}, the number of periods, is missing.", call = call)
  n <- check_count(n, min = 3, call = call)
  rho <- check_rho(rho, call)
  if (!is.matrix(rho)) rho <- pair_correlation(rho)
  spec <- list(given = given, periods = n, rho = rho, invert = invert)
  work <- (1 + 50 * invert) * length(given) * n * nrow(rho) + nrow(rho)^3
  result <- rust_call(rs_hp_smoothness, spec, work, call)
  if (!is.null(result$refused)) hp_refuse(result, given, NULL, "", call)
  result$found
}

# A vector of numbers that all pass `test`.
check_each <- function(x, test, arg, wanted, call) {
  if (!is.numeric(x)) stop_argument(x, arg, wanted, call)
  x <- as.double(x)
  bad <- is.na(x) | !test(x)
  if (any(bad)) stop_argument(x[bad][[1]], arg, wanted, call)
  x
}

check_lambda <- function(lambda, call) {
  check_each(lambda, function(x) x >= 1e-15 & x <= 1e100, "lambda", "from 1e-15 to 1e100", call)
}

check_smoothness <- function(smoothness, call) {
  wanted <- "a share above 0 and below 1 - 2 / n, such as 0.8 for 80%"
  # A target of 1 goes on to the message that names the highest one within reach.
  check_each(smoothness, function(x) x > 0 & x <= 1, "smoothness", wanted, call)
}

pair_correlation <- function(rho) {
  matrix(c(1, rho, rho, 1), 2)
}

# A number, or a correlation matrix.
check_rho <- function(rho, call) {
  if (!is.matrix(rho)) return(check_number(rho, -1, 1, call = call))
  if (!is.numeric(rho) || nrow(rho) != ncol(rho) || !nrow(rho) %in% 1:1000) {
    stop_argument(rho, "rho", "a number or a square numeric matrix of up to 1,000 rows", call)
  }
  names <- colnames(rho) %||% rownames(rho)
  rho <- matrix(as.double(rho), nrow(rho), dimnames = list(names, names))
  if (!isTRUE(max(abs(rho - t(rho)), abs(diag(rho) - 1)) < 1e-8)) {
    stop_input(
      "{.arg rho} must be a correlation matrix: finite and symmetric, with ones on the diagonal.",
      call = call
    )
  }
  if (min(eigen(rho, symmetric = TRUE, only.values = TRUE)$values) < 1e-10) {
    stop_input("{.arg rho} must be positive definite, with no series collinear.", call = call)
  }
  (rho + t(rho)) / 2
}

# A checked `rho` as a matrix in the order of `series`.
match_rho <- function(rho, series, call) {
  p <- length(series)
  if (is.null(rho) || (p == 1 && identical(rho, 0))) return(NULL)
  if (!is.matrix(rho)) rho <- pair_correlation(rho)
  if (nrow(rho) != p) {
    stop_input(
      c("{.arg rho} is for {nrow(rho)} series, but the data have {p}.",
        i = if (p > 2) "Give a {p} by {p} correlation matrix."),
      call = call
    )
  }
  if (is.null(colnames(rho))) return(rho)
  order <- match(series, colnames(rho))
  if (anyNA(order)) {
    stop_input(
      "{.arg rho} has the names {.val {colnames(rho)}}, but the series are {.val {series}}.",
      call = call
    )
  }
  rho[order, order]
}
