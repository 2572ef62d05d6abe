# The posterior's modes, as the draws show them.

# The mode of each draw, numbered from the most visited. The sampler may have found two parts of
# one wide mode; they count as one unless a valley parts them.
draw_modes <- function(fit) {
  by_size <- function(mode) match(mode, order(-tabulate(mode)))
  mode <- by_size(c(term_draws(fit$run, "mode")))
  if (max(mode) == 1) return(mode)
  x <- term_draws(fit$run, c("alpha", "delta_y", "delta_u", "eta_y", "eta_u", "gap_centred"))
  for (small in max(mode):2) {
    for (large in seq_len(small - 1)) {
      if (is_one_mode(x, mode == small, mode == large)) mode[mode == small] <- large
    }
  }
  by_size(mode)
}

# Along the line between their means, the two halves of a normal lie 2.7 of their own standard
# deviations apart, and those of a uniform 3.5.
is_one_mode <- function(x, a, b) {
  if (sum(a) < 2 || sum(b) < 2) return(FALSE)
  shift <- c(crossprod(x, a / sum(a) - b / sum(b)))
  score <- c(x %*% (shift / apply(x[b, , drop = FALSE], 2, stats::var)))
  spread <- sqrt((stats::var(score[a]) + stats::var(score[b])) / 2)
  isTRUE(mean(score[a]) - mean(score[b]) < 3.5 * spread)
}

# Where the mean of a matrix of paths falls furthest, and each path's fall between those periods.
largest_fall <- function(paths) {
  path <- colMeans(paths)
  trough <- which.max(cummax(path) - path)
  peak <- which.max(path[seq_len(trough)])
  list(peak = peak, trough = trough, draws = paths[, peak] - paths[, trough])
}

gap_modes <- function(fit) {
  modes <- draw_modes(fit)
  describe_mode <- function(mode) {
    draws <- function(term) term_draws(fit$run, term)[modes == mode, , drop = FALSE]
    found <- largest_fall(draws("gap_centred"))
    leaders <- function(x) {
      if (is_national(fit)) return(NA_character_)
      paste(utils::head(unit_text(fit$panel$units)[order(-colMeans(x))], 3), collapse = ", ")
    }
    tibble::tibble(
      mode = mode, share = mean(modes == mode), fall = mean(found$draws),
      peak = panel_time(fit$panel, found$peak), trough = panel_time(fit$panel, found$trough),
      cycle_leaders = leaders(draws("alpha")), trend_leaders = leaders(draws("delta_y"))
    )
  }
  do.call(rbind, lapply(seq_len(max(modes)), describe_mode))
}
