#' Update a fit with new data, more draws or other settings
#'
#' * `update(fit, data = new)` fits the same model to new data. A paper's sampled model with the
#'   same units starts from the modes that the earlier fit found, which shortens the warm-up. It
#'   samples the new posterior all the same, and is tested for convergence like any fit. With
#'   another `seed`, `weights` or setting of the model as well, it searches afresh.
#' * `update(fit, draws = n)` continues the chains until each has `n` draws, and keeps those it has.
#' * Any other argument of the fitting function replaces the one used before.
#'
#' @section What a fit keeps:
#' A fit holds its data, settings and seed. It also holds the values that its formulas and `weights`
#' took from outside the data, your own functions included. So `update()` and [revisions()] give the
#' same model wherever they are called, also after [readRDS()] in a new session.
#'
#' An outside variable with a value for each row follows those rows into the new data. New rows need
#' it as a column; failing that, a newer variable of that name and length is used, with a message.
#'
#' A fit saved before version 0.2.0 does not hold such values, and no fit holds an environment or a
#' variable fetched by `get()`. These are looked up where `update()` is called, and used only if
#' they reproduce the fit's own data. Otherwise it stops, and asks for the argument again.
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
#' update(hp_filter(unemployment ~ date, after), lambda = 100000)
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
    if (name %in% fit_model(fit)$in_data) return(changes[[name]])
    evaluate_input(rlang::eval_tidy(changes[[name]]), name, call)
  })
  fit <- without_ended(fit, values)
  new <- if ("draws" %in% given && all(given %in% c("draws", "threads", "progress"))) {
    continue_chains(fit, values, call)
  } else {
    arguments <- update_arguments(fit, values, changes$weights, parent.frame(), call)
    # Values are passed by name, so that an error's call does not print them whole.
    passed <- Map(
      function(name, value) if (rlang::is_quosure(value)) value else as.name(name),
      names(arguments), arguments
    )
    eval(rlang::call2(model, !!!passed), arguments, topenv())
  }
  new$call <- updated_call(fit, new, changes)
  new
}

# The fit without the settings that end with a choice that `values` changes.
without_ended <- function(fit, values) {
  changed <- function(name) name %in% names(values) && !identical(values[name], fit$settings[name])
  ended <- names(Filter(changed, fit_model(fit)$ends_with))
  fit$settings[ended] <- NULL
  fit$call <- fit$call[!rlang::names2(fit$call) %in% ended]
  fit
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
  kept <- if ("data" %in% names(fit$findings)) fit$findings$data else run_checks(fit, "data")
  fit$findings <- list(data = kept)
  signal_findings(bind_findings(list(fit$panel$findings, kept)))
  review_fit(extend_fit(fit, sampling, call), "result")
}

# The arguments for the fitting function: the fit's own, with `values` and the quosure `weights` in
# their place.
update_arguments <- function(fit, values, weights, env, call) {
  model <- fit_model(fit)
  input <- updated_input(fit$panel, values$x, values$data, weights, env, call)
  settings <- settle_settings(fit, env, call, but = names(values))$settings
  arguments <- c(settings, stored_sampling(fit))
  for (name in setdiff(names(Filter(rlang::is_formula, arguments)), names(values))) {
    arguments[[name]] <- formula_for_data(arguments[[name]], fit$panel, input$data, env, call)
    if (name %in% model$in_data) arguments[[name]] <- rlang::as_quosure(arguments[[name]])
  }
  if (any(model$exclusive %in% names(values))) arguments[model$exclusive] <- NULL
  arguments[names(values)] <- values
  afresh <- any(names(values) %in% c("x", "seed", names(fit$settings))) || !is.null(weights)
  again <- list(x = input$x, earlier = fit, warm = "data" %in% names(values) && !afresh)
  arguments[c("x", "data")] <- list(structure(again, class = "regcycle_again"), input$data)
  c(arguments, if (!is.null(input$weights)) input["weights"])
}

# The `x`, `data` and `weights` of a fit, with any of them replaced.
updated_input <- function(panel, x, data, weights, env, call) {
  # Input that drew findings is read again, so that the new fit has those that still hold.
  if (!is.null(panel$findings) && is.null(x)) data <- data %||% panel$data
  if (is.null(x) && is.null(data)) {
    if (!is.null(weights)) panel[c("weights", "weights_formula")] <- list(NULL)
    return(list(x = structure(panel, class = "regcycle_panel"), data = NULL, weights = weights))
  }
  if (inherits(x, "formula")) data <- data %||% panel$data
  input <- input_for_data(
    panel, if (is.null(x)) settle_response(panel, env, call),
    if (is.null(weights)) settle_weights(panel, env, call), data, env, call
  )
  if (!is.null(x)) input[c("x", "data")] <- list(x, data)
  replace(input, "weights", list(weights %||% input$weights))
}

# The fit to start from, if update() made this `x` and asks for a warm start; else NULL.
earlier_fit <- function(x) {
  if (inherits(x, "regcycle_again") && x$warm) x$earlier
}

# as_panel() for the `x` that update() makes.
panel_again <- function(again, data, weights, columns, calendar, call, mixed) {
  panel <- as_panel(again$x, data, weights, columns, calendar, call, mixed)
  # A lone series is named after the user's expression, which is not at hand here.
  if (identical(panel$series, "x") && length(again$earlier$panel$series) == 1) {
    panel$series <- again$earlier$panel$series
  }
  panel
}
