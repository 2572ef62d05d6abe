# The call that a fit records. It can be run again, and holds none of the caller's environments.

# `matched` is the fitting function's match.call(), and `frame` its environment.
fit_call <- function(matched, model, frame = caller_env()) {
  # An argument that came through a wrapper's `...` is matched as `..1`.
  forwarded <- vapply(matched, function(x) is.symbol(x) && grepl("^[.][.][0-9]+$", x), NA)
  for (name in names(matched)[forwarded]) {
    matched[name] <- list(do.call(substitute, list(as.name(name), frame)))
  }
  plain_call(matched, model)
}

# do.call() puts the function and the arguments' values in a call.
plain_call <- function(call, model) {
  fitter <- as.name(model$fitter)
  if (!identical(call[[1]], fitter)) call[[1]] <- call("::", quote(regcycle), fitter)
  call <- plain_code(call)
  for (name in names(Filter(holds_environment, as.list(call)[-1]))) {
    call[[name]] <- without_environments(call[[name]]) %||% as.name(name)
  }
  call
}

# The call that would make `new` directly. `changes` are the quosures given to update().
updated_call <- function(fit, new, changes) {
  model <- fit_model(fit)
  dropped <- if (any(model$exclusive %in% names(changes))) model$exclusive
  if (is.null(new$panel$formula)) {
    dropped <- c(dropped, "data")
    if (!"x" %in% names(changes)) names(changes)[names(changes) == "data"] <- "x"
  }
  call <- fit$call[!rlang::names2(fit$call) %in% setdiff(dropped, names(changes))]
  for (name in names(changes)) call[name] <- list(rlang::quo_get_expr(changes[[name]]))
  plain_call(call, model)
}
