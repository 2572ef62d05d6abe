# A model's declaration: how it is fitted and what it can do. Shared code reads this and names no
# model.

# Each model has a method, which returns its declaration.
fit_model <- function(fit) {
  UseMethod("fit_model")
}

# fitter     the name of the exported function that fits it
# class      its own classes, then "regcycle_sampled" if its fits have a `run` (see mcmc_run())
# refit      function(fit, panel, sampling, call): the same settings on another panel, with all
#            that depends on the data worked out afresh, and no warnings or messages. It may read
#            only the class, `call` and `settings` of `fit`.
# plots      a function for each type of autoplot(), the default first; see plot_by_type()
# tracked    function(fit, options, call): the tibble of time, unit and estimate that revisions()
#            follows
# measure    what those estimates are: "cycle" or "probability"
# read       function(x, data, weights, settings, call): the user's data as a panel
# exclusive  arguments of which only one may be given, so that update() drops the others
# ends_with  for each setting that belongs to one choice of another, that other's name, so that
#            update() drops it when the choice changes
# formulas   for each setting that is a kept formula (see keep_formula()), a function(fit, formula)
#            that says whether `formula` gives what the fit holds
# in_data    those of `formulas` that the user may write as bare code, to be evaluated in the data
#            as `weights` is; update() passes them on as quosures
# real_time  function(fit): does each of its estimates use only the data up to its own period?
# main_table function(fit, options, call): its main result, the tibble that as.data.frame() gives;
#            `options` holds the user's arguments, unchecked
# checks     lists of the checks of its `data` and of its `result`. Each is a function(fit) that
#            returns rows of finding(), or NULL. Those of the data may not read the estimates.
# ...        what trend_cycle_model() and sampled_model() add
new_model <- function(fitter, class, refit, plots, tracked, measure, read = panel_reader(),
                      exclusive = NULL, ends_with = NULL, formulas = list(), in_data = NULL,
                      real_time = function(fit) FALSE, main_table = components_table,
                      checks = list(), ...) {
  checks$data <- c(find_stray_dates, checks$data)
  list(
    fitter = fitter, class = c(class, "regcycle_fit"), refit = refit, plots = plots,
    tracked = tracked, measure = measure, read = read, exclusive = exclusive, ends_with = ends_with,
    formulas = formulas, in_data = in_data, real_time = real_time, main_table = main_table,
    checks = checks, ...
  )
}

# The usual `read` of a declaration. The arguments are those of as_panel().
panel_reader <- function(columns = "series", calendar = TRUE) {
  function(x, data, weights = NULL, settings = NULL, call) {
    as_panel(x, data, weights, columns, calendar, call)
  }
}

# The declaration of a model that splits series into trend and cycle.
#   paths         function(fit, options, call) that returns new_paths()
#   options       the arguments that components() takes, in order, with their defaults. Shared code
#                 checks `conf.level`, `robust` and `by`, which may list further choices.
#                 `paths` gets no `conf.level` when only the
#                 estimates are wanted.
#   wording       function(fit, component, series, options, call) that returns plot_wording();
#                 `series` is the position of the one series shown, or NULL
#   plots         its own plots, which come before the shared ones or replace them
#   plot_options  defaults that differ in plots
#   whole         function(fit): the `by` that gives what its units are part of
trend_cycle_model <- function(fitter, class, refit, paths, options = list(conf.level = 0.9),
                              wording = function(...) plot_wording(), plots = list(),
                              plot_options = list(), whole = function(fit) "aggregate", ...) {
  shared <- list(trend = plot_trend, cycle = plot_cycle, heatmap = plot_heatmap, map = plot_map)
  new_model(
    fitter, class, refit,
    plots = c(plots, shared[setdiff(names(shared), names(plots))]),
    tracked = tracked_cycle, measure = "cycle",
    paths = paths, options = options, wording = wording, plot_options = plot_options,
    whole = whole, ...
  )
}

# Adds to a declaration what a model on the chain runner has.
#   extend       function(fit, sampling, call): its chains continued to `sampling$draws` draws
#   prior_draws  function(fit, n): a tibble of term and value, with `n` draws from the prior of each
#                scalar term that has a proper one; see prior_draws() and common_term() for priors
#                that differ by unit
#   unconverged  function(fit): sentences to add to the `message` and `remedy` of that warning, or
#                `rows` of findings in its place
#   main_terms   function(terms): which of them does the plot of the prior show by default?
#   paired       the terms whose index is two labels joined by a comma; the first must have none
sampled_model <- function(model, extend, prior_draws, unconverged = function(fit) NULL,
                          main_terms = function(terms) TRUE, paired = character()) {
  model$class <- append(model$class, "regcycle_sampled", length(model$class) - 1)
  model$plots <- c(model$plots, trace = plot_trace, prior = plot_prior)
  model$paired <- paired
  model$checks$result <- c(model$checks$result, find_unconverged)
  model$unconverged <- unconverged
  c(model, extend = extend, prior_draws = prior_draws, main_terms = main_terms)
}

# Such as "hp_filter() or output_gap()": the models whose declarations pass `test`, for a message.
fitters_with <- function(test) {
  methods <- mget(ls(topenv(), pattern = "^fit_model[.]"), topenv())
  models <- Filter(test, lapply(methods, function(method) method(NULL)))
  paste0(sort(vapply(models, `[[`, "", "fitter"), method = "radix"), "()", collapse = " or ")
}
