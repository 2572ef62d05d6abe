# Rust owns the order of a draw, as each model's `layout()`. R only supplies labels.

# The `variables` of mcmc_problem() for the model that `spec` names. `labels` has the text for each
# axis that the model's blocks run over, such as `list(period = dates)`. The axes "unit" and
# "number" need none.
layout_variables <- function(spec, labels = list()) {
  do.call(rbind, lapply(draw_layout(spec)$blocks, block_variables, labels))
}

# The terms in one of the layout's named subsets.
layout_terms <- function(spec, subset) {
  draw_layout(spec)$subsets[[subset]] %||%
    stop_regcycle("The layout of a draw has no subset {.val {subset}}.", "internal", call = NULL)
}

draw_layout <- function(spec) {
  rust_value(rs_draw_layout(spec), call = NULL)
}

# The last axis varies fastest. Units have a column of their own; other axes share `index`.
block_variables <- function(block, labels) {
  unit <- NA_integer_
  index <- NULL
  for (k in seq_along(block$axes)) {
    axis <- names(block$axes)[[k]]
    faster <- prod(lengths(block$axes)[-seq_len(k)])
    at <- rep(block$axes[[k]], each = faster, length.out = block$size)
    if (axis == "unit") {
      unit <- at
    } else {
      text <- axis_labels(axis, at, labels)
      index <- if (is.null(index)) text else paste(index, text, sep = ",")
    }
  }
  mcmc_variables(block$term, block$role, unit, index %||% NA_character_)
}

axis_labels <- function(axis, at, labels) {
  if (axis == "number") return(at)
  if (any(at > length(labels[[axis]]))) {
    stop_regcycle("The axis {.val {axis}} of a draw lacks labels.", "internal", call = NULL)
  }
  as.character(labels[[axis]])[at]
}
