#' A sampled fit's draws as random variables
#'
#' Gives each term as a [posterior::rvar] whose dimensions are named by your own labels, whatever
#' they hold. Pick a unit by its label as a string, as in `draws$alpha["48"]`; a number is a
#' position.
#'
#' @section Shapes:
#' Units come first, in the fit's order, and then any date, indicator, regime or covariate. So a
#' transition matrix `p` is from by to, or unit by from by to, and `beta` is cluster by covariate.
#' A cell that has no draws is `NA`, as for a transition that the model rules out.
#'
#' A term that has two shapes is split, so that a sum over units holds nothing else:
#' * Beside values for each unit, the one that is common to all is `<term>_common`, as in
#'   `sigma2_cycle_common`.
#' * Beside values with no further index, those that have one are `<term>_indexed`. So `theta1` is
#'   unemployment's loading, and `theta1_indexed` holds the indicators'.
#'
#' @section Converting named draws:
#' Call this on the fit itself. [posterior::as_draws()] and its array, matrix and data frame forms
#' name each variable `term[unit]`, and are right as they stand. But whatever makes arrays from
#' those names, such as `as_draws_rvars(as_draws(fit))`, has to guess what they mean, and **does not
#' warn when it is wrong**:
#' * Whole numbers become positions. `alpha[48]` is the last of 48 elements and `alpha[01001]` the
#'   last of 1,001, with no labels and `NA` in between.
#' * A comma starts a new dimension, so `alpha[Harris, TX]` becomes a cell of a matrix.
#' * A term that has two shapes is scrambled, whatever the labels. In a pooled panel from
#'   [potential_output()], the first unit gets the common `sigma2_cycle`, and each other unit gets
#'   that of the unit before it.
#'
#' @param x A fit from [potential_output()], [output_gap()], [recession_clusters()] or
#'   [recession_regimes()].
#' @param ... Must be empty.
#' @return A [posterior::draws_rvars] with the draws and chains of [as_draws()][sampled-methods].
#' @examples
#' # A short run, which warns that it has not converged. Use the defaults for real work.
#' fit <- suppressWarnings(recession_regimes(
#'   growth ~ date | sector, subset(us_sectors, date >= "2000-01-01" & date < "2020-01-01"),
#'   chains = 2, draws = 50, warmup = 50, thin = 1, seed = 1
#' ))
#' draws <- posterior::as_draws_rvars(fit)
#' draws$mu0["Construction"]
#' draws$p["Construction", , ]
#' @importFrom posterior as_draws_rvars
#' @method as_draws_rvars regcycle_sampled
#' @export
as_draws_rvars.regcycle_sampled <- function(x, ...) {
  check_no_dots(...)
  fit <- current_fit(x)
  public <- which(is_public(fit$run$variables))
  check_memory(3 * draw_count(fit) * length(public), "copy of the draws", environment())
  names <- rvar_names(fit, public)
  rvars <- lapply(split(public, factor(names, unique(names))), term_rvar, fit)
  as_draws_rvars(rvars)
}

# The rvar that each of the variables at `which` belongs to.
rvar_names <- function(fit, which) {
  variables <- fit$run$variables[which, ]
  term <- variables$term
  common <- is.na(unit_labels(fit$panel, variables$unit))
  indexed <- !is.na(variables$index)
  paste0(
    term,
    ifelse(indexed & term %in% term[!indexed], "_indexed", ""),
    ifelse(common & term %in% term[!common], "_common", "")
  )
}

# The variables at `which` have one term and one shape.
term_rvar <- function(which, fit) {
  axes <- term_axes(fit, fit$run$variables[which, ])
  draws <- matrix(variable_draws(fit$run$draws, which), ncol = length(which))
  chains <- ncol(fit$run$draws)
  if (length(axes) == 0) return(posterior::rvar(c(draws), nchains = chains))
  labels <- lapply(axes, levels)
  size <- lengths(labels)
  cells <- array(NA_integer_, size)
  cells[do.call(cbind, lapply(axes, as.integer))] <- seq_along(which)
  draws <- array(draws[, c(cells)], c(nrow(draws), size), c(list(NULL), labels))
  posterior::rvar(draws, nchains = chains)
}

# A factor for each dimension, which says where each of `variables` lies along it.
term_axes <- function(fit, variables) {
  units <- as.character(unit_labels(fit$panel))
  unit <- units[variables$unit]
  index <- variables$index
  c(
    if (!anyNA(unit)) list(factor(unit, units)),
    if (!anyNA(index)) index_axes(index, variables$term[[1]] %in% fit_model(fit)$paired)
  )
}

index_axes <- function(index, paired) {
  if (!paired) return(list(factor(index, unique(index))))
  first <- sub(",.*", "", index)
  second <- substring(index, nchar(first) + 2)
  # A square matrix has its rows and columns in one order, so that its diagonal means something.
  columns <- unique(if (setequal(first, second)) first else second)
  list(factor(first, unique(first)), factor(second, columns))
}
