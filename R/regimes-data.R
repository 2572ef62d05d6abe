# From a panel to what the recession models are fitted to: clipped growth and a membership design.

# The panel's one series as a matrix of periods by units.
growth_matrix <- function(panel) {
  series_matrix(panel, 1)
}

check_growth <- function(panel, call) {
  if (length(panel$series) != 1) {
    stop_input(
      c(
        "The recession models take one series, not {length(panel$series)}.",
        i = "Stack the series in one column, and name them with {.code growth ~ date | unit}."
      ),
      call = call
    )
  }
  huge <- which(abs(panel$values) > 1e30)
  if (length(huge) > 0) {
    stop_input(
      "{.code {panel$series}} is {panel$values[[huge[[1]]]]} for {cell_labels(panel, huge)}, which
       cannot be a growth rate.",
      call = call
    )
  }
}

# What the model sees of `growth`, with the limits of clipping taken from `basis`.
model_growth <- function(growth, settings, basis = growth) {
  if (!settings$clip) return(growth)
  if (settings$trend == "drifting") clip_robustly(growth, basis) else clip_growth(growth, basis)
}

# Sets growth more than 3 sd from its unit's mean to 2 sd from it. Both come from `basis`.
clip_growth <- function(growth, basis = growth) {
  centre <- rep(colMeans(basis, na.rm = TRUE), each = nrow(growth))
  spread <- rep(apply(basis, 2, stats::sd, na.rm = TRUE), each = nrow(growth))
  far <- which(abs(growth - centre) > 3 * spread)
  replace(growth, far, centre[far] + 2 * sign(growth[far] - centre[far]) * spread[far])
}

clipped_values <- function(panel, growth) {
  cells <- which(growth != growth_matrix(panel), arr.ind = TRUE)
  tibble::tibble(
    time = panel_time(panel)[cells[, 1]],
    unit = unit_labels(panel, cells[, 2]),
    observed = growth_matrix(panel)[cells],
    clipped = growth[cells]
  )
}

# A list of `x`, the scaled design of units by terms; `factor`, for each column the number of its
# term if that holds only factors, else 0; and the names of the `standardised` and the `constant`
# covariates.
membership_design <- function(panel, formula, covariates, call) {
  table <- unit_covariates(panel, formula, covariates, call)
  frame <- evaluate_input(
    stats::model.frame(formula, table, na.action = stats::na.pass), "membership", call
  )
  terms <- attr(frame, "terms")
  constant <- names(frame)[vapply(frame, function(x) NROW(unique(x)) == 1, NA)]
  for (name in names(frame)) {
    frame[[name]] <- if (name %in% constant) 0 else check_term(panel, frame[[name]], name, call)
  }
  numeric <- vapply(frame, is.numeric, NA)
  negative <- vapply(frame[numeric], function(x) any(x < 0), NA)
  frame[numeric] <- lapply(frame[numeric], scale_covariate)
  contrasts <- if (!all(numeric)) lapply(frame[!numeric], function(x) "contr.treatment")
  x <- stats::model.matrix(terms, frame, contrasts)
  if (!ncol(x) %in% 1:100 || !is.null(attr(terms, "offset"))) {
    stop_input(
      "{.arg membership} must give 1 to 100 coefficients and no offset; it gives {ncol(x)}.",
      call = call
    )
  }
  term <- attr(x, "assign")
  has_number <- function(j) j == 0 || any(attr(terms, "factors")[numeric, j] > 0)
  list(
    x = matrix(x, nrow(x), dimnames = list(NULL, colnames(x))),
    factor = term * !vapply(term, has_number, NA),
    standardised = names(which(negative)),
    constant = constant
  )
}

# A term can be undefined where its variable is not, as log(oil) is for a state with none.
check_term <- function(panel, x, name, call) {
  if (is.matrix(x)) {
    check_covariate(panel, rowSums(x), name, call)
    return(x)
  }
  x <- check_covariate(panel, x, name, call)
  if (is.factor(x) || is.logical(x)) x else as.double(x)
}

scale_covariate <- function(x) {
  if (is.matrix(x)) {
    apply(x, 2, scale_covariate)
  } else if (any(x < 0)) {
    x <- x / max(abs(x))
    (x - mean(x)) / stats::sd(x)
  } else if (any(x > 0)) {
    x / mean(x)
  } else {
    x
  }
}

# A refit to an early vintage, with few units, is spared this.
check_design_varies <- function(design, call) {
  if (length(design$constant) > 0) {
    stop_input(
      c(
        "{.var {design$constant}} {?is/are} the same for every unit.",
        i = "A constant cannot explain membership. Drop it from {.arg membership}."
      ),
      call = call
    )
  }
}
