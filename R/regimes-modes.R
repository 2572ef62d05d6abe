# Does a cluster fit have one clustering? Its chains may disagree, or agree that there are several.

# A logical matrix, draws by units, from a matrix of the `member` draws.
is_member <- function(member, cluster) {
  array(bitwAnd(member, 2^(cluster - 1)) > 0, dim(member))
}

# A list of
#   disagree     do the chains put some unit or period in different regimes?
#   rivals       a tibble of cluster, share (of the smaller group of draws), and the positions of
#                the units that it `adds` and `drops`
#   unconfirmed  did only one of several searches find the best mode?
review_modes <- function(run, clusters) {
  chain <- rep(seq_len(ncol(run$draws)), each = nrow(run$draws))
  member <- term_draws(run, "member")
  path <- term_draws(run, "regime")
  spread <- function(x) {
    shares <- rowsum(x + 0, chain) / nrow(run$draws)
    max(apply(shares, 2, max) - apply(shares, 2, min))
  }
  spreads <- c(
    vapply(seq_len(clusters), function(k) spread(is_member(member, k)), 0),
    vapply(0:clusters, function(regime) spread(path == regime), 0)
  )
  some <- unique(round(seq(1, nrow(member), length.out = 2000)))
  rivals <- lapply(seq_len(clusters), function(k) {
    used <- some[rowSums(path[some, , drop = FALSE] == k - 1) > 0]
    find_rival(is_member(member[used, , drop = FALSE], k) + 0, k, length(some))
  })
  list(
    disagree = max(spreads) > 0.3 + 2 / sqrt(nrow(run$draws)),
    rivals = do.call(rbind, rivals),
    unconfirmed = length(run$shortfall) > 2 && isTRUE(sum(run$shortfall < 4) == 1)
  )
}

# Splits the draws of one cluster's members in two, by 2-means from their first principal component.
# Chance alone separates the groups on one unit; a rival clustering does so on many.
find_rival <- function(x, cluster, draws) {
  if (nrow(x) < 100) return(NULL)
  centred <- x - rep(colMeans(x), each = nrow(x))
  direction <- centred[which.max(rowSums(centred^2)), ]
  for (step in 1:10) {
    direction <- crossprod(centred, centred %*% direction)
    direction <- direction / max(abs(direction), 1e-300)
  }
  second <- drop(centred %*% direction) > 0
  for (step in 1:10) {
    if (mean(second) > 0.5) second <- !second
    if (!any(second)) return(NULL)
    means <- crossprod(x, cbind((1 - second) / sum(!second), second / sum(second)))
    change <- means[, 2] - means[, 1]
    share <- sum(second) / draws
    second <- drop(x %*% change) > sum(rowMeans(means) * change)
  }
  if (share >= 0.2 && sum(abs(change) > 0.5) >= max(3, ncol(x) / 10)) {
    tibble::tibble(
      cluster = cluster, share = share,
      adds = list(which(change > 0.5)), drops = list(which(change < -0.5))
    )
  }
}

# Plain sentences on what review_modes() found.
describe_modes <- function(fit) {
  modes <- fit$modes
  if (is.null(modes)) return(character())
  if (modes$disagree) {
    return("The chains are in different modes: they found different clusterings or recessions.")
  }
  rival <- function(cluster, share, adds, drops) {
    units <- function(verb, x) if (length(x) > 0) paste(verb, first_few(fit$panel$units[x]))
    changes <- c(units("gains", adds), units("loses", drops))
    sprintf(
      "The data support rival clusterings: in %.0f%% of draws, cluster %d %s.",
      100 * share, cluster, paste(changes, collapse = "; it ")
    )
  }
  c(
    if (!is.null(modes$rivals)) unlist(do.call(Map, c(rival, modes$rivals))),
    if (modes$unconfirmed) "Only one chain's search found the best mode, so there may be a better."
  )
}

modes_remedy <- paste(
  "A longer `warmup` searches further, and another number of `clusters` may fit more clearly:",
  "see `cross_validate()`."
)

unconverged_modes <- function(fit) {
  found <- describe_modes(fit)
  if (length(found) > 0) list(message = found, remedy = modes_remedy)
}

find_rival_clusterings <- function(fit) {
  if (!fit$run$converged) return(NULL)
  averaged <- if (!is.null(fit$modes$rivals)) "The reported probabilities average over the rivals."
  finding("modes", describe_modes(fit), paste(c(averaged, modes_remedy), collapse = " "))
}
