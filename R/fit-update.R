#' Update a fit with new data, more draws or other settings
#'
#' * `update(fit, data = new)` fits the same model to new data. A sampled fit with the same units
#'   starts from the modes that the earlier fit found, which shortens the warm-up. It samples the
#'   new posterior all the same, and is tested for convergence like any fit.
#' * `update(fit, draws = n)` continues the chains until each has `n` draws, and keeps those it has.
#' * Any other argument of the fitting function replaces the one used before.
#'
#' Data, settings and the seed come from the fit itself, so a fit read with [readRDS()] can be
#' updated in a new session. With new data, the formula and `weights` are evaluated again.
#'
#' @param object A fit from any of the package's models.
#' @param ... Arguments of the function that made the fit, by name. For a fit made from a `ts`,
#'   `zoo` or `xts`, `data` is the new series.
#' @return A fit of the same class.
#' @examples
#' before <- subset(us_macro, date >= "1990-01-01" & date < "2019-10-01")
#' after <- subset(us_macro, date >= "1990-01-01" & date < "2020-01-01")
#' fit <- output_gap(cbind(output = 100 * log(gdp), unemployment) ~ date, before, seed = 1)
#' update(fit, data = after)
#' update(fit, draws = 1500)
#'
#' update(hp_filter(unemployment ~ date, us_macro), lambda = 100000)
#' @export
update.regcycle_fit <- function(object, ...) {
  call <- environment()
  fit <- current_fit(object)
  model <- fit_model(fit)$fitter
  changes <- rlang::enquos(...)
  given <- rlang::names2(changes)
  unknown <- given[!given %in% names(formals(model)) | duplicated(given)]
  if (length(unknown) > 0) {
    stop_input(
      "Give arguments of {.fn {model}} by name and once each, not
       {.arg {replace(unknown, unknown == '', '(unnamed)')}}.",
      call = call
    )
  }
  values <- lapply(stats::setNames(nm = setdiff(given, "weights")), function(name) {
    evaluate_input(rlang::eval_tidy(changes[[name]]), name, call)
  })
  new <- if ("draws" %in% given && all(given %in% c("draws", "threads", "progress"))) {
    continue_chains(fit, values, call)
  } else {
    arguments <- update_arguments(fit, values, changes$weights, parent.frame())
    # Values are passed by name, so that an error's call does not print them whole.
    passed <- Map(
      function(name, value) if (rlang::is_quosure(value)) value else as.name(name),
      names(arguments), arguments
    )
    eval(rlang::call2(model, !!!passed), arguments, topenv())
  }
  new$call <- rlang::call_modify(fit$call, !!!lapply(changes, rlang::quo_squash))
  new
}

# The sampling arguments that decide the draws. Threads and progress belong to the session.
stored_sampling <- function(fit) {
  fit$sampling[c("chains", "draws", "warmup", "thin", "seed")]
}

continue_chains <- function(fit, values, call) {
  arguments <- utils::modifyList(c(stored_sampling(fit), progress = interactive()), values)
  sampling <- rlang::exec(mcmc_sampling, !!!arguments, call = call)
  if (sampling$draws <= nrow(fit$run$draws)) {
    stop_input(
      "{.arg draws} is the new total for each chain, so it must be above {nrow(fit$run$draws)}.",
      call = call
    )
  }
  report_fit(extend_fit(fit, sampling, call))
}

# The arguments for the fitting function: the fit's own, with `values` and the quosure `weights` in
# their place. `env` is where the user's formulas look for what is not in the data.
update_arguments <- function(fit, values, weights, env) {
  arguments <- c(fit$settings, stored_sampling(fit))
  for (name in names(Filter(rlang::is_formula, arguments))) environment(arguments[[name]]) <- env
  exclusive <- fit_model(fit)$exclusive
  if (any(exclusive %in% names(values))) arguments[exclusive] <- NULL
  arguments[names(values)] <- values
  input <- updated_input(fit, values$x, values$data, env)
  kept <- inherits(input$x, "regcycle_panel")
  if (kept && !is.null(weights)) input$x$weights <- NULL
  if (!kept) weights <- weights %||% stored_weights(fit, env)
  # Other settings or another seed ask for a fresh look at the posterior.
  warm <- "data" %in% names(values) && !any(names(values) %in% c("x", names(fit$settings)))
  again <- structure(list(x = input$x, earlier = fit, warm = warm), class = "regcycle_again")
  arguments[c("x", "data")] <- list(again, input$data)
  c(arguments, if (!is.null(weights)) list(weights = weights))
}

# The `x` and `data` of a fit with one or both replaced.
updated_input <- function(fit, x, data, env) {
  formula <- fit$panel$formula
  if (!is.null(x)) return(list(x = x, data = data %||% if (inherits(x, "formula")) fit$panel$data))
  if (is.null(data)) return(list(x = structure(fit$panel, class = "regcycle_panel"), data = NULL))
  if (is.null(formula)) return(list(x = data, data = NULL))
  environment(formula) <- env
  list(x = formula, data = data)
}

stored_weights <- function(fit, env) {
  if (!is.null(fit$panel$weights)) rlang::new_quosure(fit$call$weights, env)
}

# The fit to start from, if update() made this `x` and asks for a warm start; else NULL.
earlier_fit <- function(x) {
  if (inherits(x, "regcycle_again") && x$warm) x$earlier
}

# as_panel() for the `x` that update() makes.
panel_again <- function(again, data, weights, columns, calendar, call) {
  panel <- as_panel(again$x, data, weights, columns, calendar, call)
  # A lone series is named after the user's expression, which is not at hand here.
  if (identical(panel$series, "x") && length(again$earlier$panel$series) == 1) {
    panel$series <- again$earlier$panel$series
  }
  panel
}
