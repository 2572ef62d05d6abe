#' Choose the number of clusters by cross-validation
#'
#' Splits time into blocks, refits each model with one block missing, and scores how well it
#' predicts that block. The models are the cluster model with each number of `clusters`, and
#' independent units as in [recession_regimes()]. All take the prior, covariates, trend and clipping
#' rule of `fit`.
#'
#' @section The two scores:
#' `score` is equation (17) of Hamilton and Owyang (2011), and **lower is better**: the posterior
#' mean of \eqn{\log \sigma^2_n + (y_{tn} - m_{tn})^2 / \sigma^2_n}, summed over all held-out
#' values, where the regimes behind the means \eqn{m} bridge the gap from the data on either side.
#' Those regimes are guessed without seeing the block, so the score gives little credit for knowing
#' which units move together. **It is not a proper scoring rule**: on panels simulated from three
#' clusters it usually prefers two, or independent units.
#'
#' `log_predictive` is the log density of each block given the rest, with its regimes summed out,
#' summed over the blocks, and **higher is better**. It does give that credit, and is the better
#' guide to the number of clusters. When a block holds a kind of recession that the rest lack, its
#' density rests on a few draws, so check a close ranking with another `seed` or more `draws`.
#'
#' Each standard error is that of the difference from the best model on that score, from its spread
#' over the blocks. Models within about one standard error of the best are as good as tied.
#'
#' @section What a fold sees:
#' Nothing of a held-out block reaches its fit. The chains start from the remaining data, whose
#' means and standard deviations also set the clipping of both parts. A unit with fewer than two
#' distinct values outside a block is left out of that fold for every model, with a message.
#'
#' With a drifting trend the remaining data set the scales too. Each unit's own trend crosses the
#' block at its conditional mean, and the variance in `score` includes the common shock. Scores of
#' fits with different trends cannot be compared, since their data are clipped differently.
#'
#' Scores need less precision than estimates, so the folds run for a fixed, shorter length. If their
#' `max_rhat` passes 1.2 there is a warning: raise `warmup` and `thin`.
#'
#' @param fit A fit from [recession_clusters()].
#' @param clusters Whole numbers from 0 to 12: the numbers of clusters to compare.
#' @param folds Whole number of at least 2: how many blocks.
#' @param chains,draws,thin Whole numbers: for each refit, the chains, the draws kept from each and
#'   the iterations per draw.
#' @param warmup Whole number of warm-up iterations, or `NULL` for half of each model's default.
#' @param seed Whole number, or `NULL` for the seed of `fit`.
#' @param folder A path, or `NULL`. Each finished refit is saved there, so that a run which was
#'   stopped resumes. A refit of other data or settings is never reused.
#' @inheritParams sampling
#' @return A tibble of class `regcycle_cv` with a row for each model: `model` (`"clusters"` or
#'   `"independent"`), `clusters` (`NA` for the latter), `score`, `score_se`, `log_predictive`,
#'   `log_predictive_se` and `max_rhat`, the largest R-hat of any fold's log likelihood (or, for
#'   independent units, of any parameter). Its attribute `folds` holds the scores of each block.
#'
#'   Folds run on the workers of a future plan if one is set, with the same result: see [sampling].
#' @inherit recession_clusters references
#' @examples
#' jobs <- subset(us_sectors, date >= "2000-01-01")
#' fit <- recession_clusters(
#'   growth ~ date | sector, jobs, clusters = 0, trend = "drifting", seed = 1
#' )
#' cross_validate(fit, clusters = 0:1, folds = 3, draws = 200)
#' @export
cross_validate <- function(fit, clusters = 2:7, folds = 10, chains = 2, draws = 500, warmup = NULL,
                           thin = 3, seed = NULL, threads = NULL, progress = interactive(),
                           folder = NULL) {
  call <- environment()
  fit <- check_clusters(fit)
  if (!is.numeric(clusters) || length(clusters) == 0 || anyDuplicated(clusters) > 0) {
    stop_argument(clusters, "clusters", "distinct whole numbers from 0 to 12", call)
  }
  clusters <- vapply(unname(clusters), check_count, 0L, 0, 12, "clusters", call)
  check_clusters_possible(fit$panel, clusters, call)
  blocks <- time_blocks(fit$panel, folds, call)
  thin <- check_count(thin, max = 1e6)
  sampling <- mcmc_sampling(chains, draws, warmup, thin, seed %||% fit$run$seed, threads, progress)
  check_recession_size(replace(fit_spec(fit), "clusters", max(clusters)), sampling, call)
  parts <- lapply(blocks, function(block) fold_data(fit, block, call))
  report_left_out(fit$panel, parts)
  grid <- expand.grid(fold = seq_along(blocks), clusters = c(clusters, NA))
  piece <- function(fold, clusters) {
    if (is.na(clusters)) clusters <- NULL
    list(
      data = parts[[fold]][c("growth", "held_out", "design")],
      drift = parts[[fold]]$drift[[if (is.null(clusters)) "independent" else "clusters"]],
      clusters = clusters, prior = unclass(fit$settings$prior),
      sampling = sampling[c("chains", "draws", "warmup", "thin")],
      seed = sampling$seed + 2^33 * fold
    )
  }
  results <- run_pieces(
    Map(piece, grid$fold, grid$clusters), run_folds, "Cross-validating",
    sampling$threads, sampling$progress, folder,
    call = call
  )
  time <- panel_time(fit$panel)
  scores <- tibble::tibble(
    clusters = grid$clusters, fold = grid$fold,
    start = time[vapply(blocks, min, 0L)[grid$fold]],
    end = time[vapply(blocks, max, 0L)[grid$fold]],
    tibble::as_tibble(do.call(rbind, results))
  )
  warn_folds(compare_models(scores))
}

# Runs of periods that share out evenly those with any data.
time_blocks <- function(panel, folds, call) {
  observed <- which(rowSums(!is.na(growth_matrix(panel))) > 0)
  folds <- check_count(folds, min = 2, max = length(observed), arg = "folds", call = call)
  unname(split(observed, ceiling(seq_along(observed) * folds / length(observed))))
}

# `growth` is clipped and scaled by the values outside the block, whose rows are `held_out`.
fold_data <- function(fit, block, call) {
  growth <- growth_matrix(fit$panel)
  training <- growth
  training[block, ] <- NA
  kept <- which(apply(training, 2, function(x) length(unique(x[!is.na(x)])) > 1))
  if (length(kept) == 0) {
    stop_input(
      "Too few data lie outside the block from {panel_label(fit$panel, block[[1]])}. Use more
       {.arg folds}.",
      call = call
    )
  }
  training <- training[, kept, drop = FALSE]
  list(
    growth = model_growth(growth[, kept, drop = FALSE], fit$settings, training), held_out = block,
    drift = lapply(list(clusters = 0, independent = NULL), fit_drift, fit = fit, growth = training),
    design = fit$design$x[kept, , drop = FALSE], left_out = setdiff(seq_len(ncol(growth)), kept)
  )
}

report_left_out <- function(panel, parts) {
  units <- sort(unique(unlist(lapply(parts, `[[`, "left_out"))))
  if (length(units) > 0) {
    inform_regcycle(
      "Left out of a fold, for want of data outside its block:
       {first_few(panel$units[units], quote = TRUE)}.",
      "left_out"
    )
  }
}

# Fits and scores a batch of pieces, which differ only in their data, model and seed.
run_folds <- function(pieces, threads) {
  sampling <- c(pieces[[1]]$sampling, list(threads = threads, progress = FALSE))
  problems <- lapply(pieces, function(piece) {
    data <- piece$data
    data$growth[data$held_out, ] <- NA
    spec <- recession_spec(
      data$growth, data$design, piece$clusters, piece$prior,
      drift = piece$drift
    )
    problem <- recession_problem(spec, seed = piece$seed)
    # The scores do not depend on labels, so only what is free of them is tested.
    problem$align <- identity
    if (spec$model == "clusters") {
      problem$variables$role[problem$variables$term != "log_likelihood"] <- "internal"
    }
    replace(problem, "warmup", problem$warmup %/% 2)
  })
  score <- function(piece, problem, run) {
    complete <- replace(problem$spec, "growth", list(piece$data$growth))
    job <- rs_score_held_out(problem$spec, run$draws, nrow(run$draws) * ncol(run$draws), complete)
    c(unlist(rust_job(job, call = NULL)[[1]]), rhat = run_extremes(run)$max_rhat)
  }
  Map(score, pieces, problems, sample_recessions(problems, sampling, call = NULL))
}

compare_models <- function(scores) {
  folds <- max(scores$fold)
  by_fold <- function(name) matrix(scores[[name]], folds)
  standard_error <- function(x, best) sqrt(folds) * apply(x - x[, best(colSums(x))], 2, stats::sd)
  clusters <- scores$clusters[scores$fold == 1]
  table <- list(
    model = ifelse(is.na(clusters), "independent", "clusters"),
    clusters = clusters,
    score = colSums(by_fold("score")),
    score_se = standard_error(by_fold("score"), which.min),
    log_predictive = colSums(by_fold("log_predictive")),
    log_predictive_se = standard_error(by_fold("log_predictive"), which.max),
    max_rhat = apply(by_fold("rhat"), 2, max)
  )
  tibble::new_tibble(table, folds = scores, nrow = length(clusters), class = "regcycle_cv")
}

warn_folds <- function(table) {
  poor <- table[is.na(table$max_rhat) | table$max_rhat > 1.2, ]
  models <- ifelse(is.na(poor$clusters), "independent units", paste(poor$clusters, "cluster(s)"))
  if (length(models) > 0) {
    warn_regcycle(
      c(
        "Some folds have not converged, with {models}.",
        i = "Their scores may change with the seed. Raise {.arg warmup}, {.arg thin} or
             {.arg draws}."
      ),
      "convergence"
    )
  }
  table
}
