# Plots of any sampled fit: its chains, and its prior against its posterior.

# The rows of tidy() that `terms` and `units` choose, each with its `name` among the draws. A term
# may be given whole, as "beta", or in part, as "alpha[TX]".
pick_parameters <- function(fit, terms, units, call) {
  table <- tidy(fit)
  table$name <- names(coef(fit))
  if (!is.null(units)) {
    table <- rbind(table[is.na(table$unit), ], pick_rows(table, "unit", units, "units", call))
  }
  if (is.null(terms)) return(table)
  if (!is.character(terms) || length(terms) == 0) {
    stop_argument(terms, "terms", "a character vector, or NULL", call)
  }
  stem <- sub("\\[.*", "", table$term)
  rows <- lapply(terms, function(x) which(table$name == x | table$term == x | stem == x))
  if (any(lengths(rows) == 0)) {
    stop_input(
      c(
        "The fit lacks the {.arg terms} {first_few(terms[lengths(rows) == 0], quote = TRUE)}.",
        i = "Its terms are {.val {unique(stem)}}."
      ),
      call = call
    )
  }
  table[unique(unlist(rows)), ]
}

check_term_panels <- function(count, call) {
  if (count > 60) {
    stop_input(
      c(
        "These terms need {big(count)} panels, but the plot has room for 60.",
        i = "Choose fewer with {.arg terms} or {.arg units}."
      ),
      call = call
    )
  }
}

# Names that are too long for their panels break after a comma, or lose their middle.
term_panels <- function(names) {
  distinct <- unique(names)
  width <- strip_width(length(distinct))
  broken <- ifelse(nchar(distinct) > width, sub(",", ",\n", distinct), distinct)
  lines <- lapply(strsplit(broken, "\n"), shorten, width)
  factor(names, distinct, make.unique(vapply(lines, paste, "", collapse = "\n"), sep = " #"))
}

plot_trace <- function(fit, terms = NULL, units = NULL, call) {
  chosen <- pick_parameters(fit, terms, units, call)
  note <- NULL
  if (is.null(terms) && nrow(chosen) > 9) {
    note <- sprintf("Of %s parameters, the 6 with the fewest effective draws.", big(nrow(chosen)))
    chosen <- chosen[order(chosen$ess_bulk, na.last = FALSE)[1:6], ]
  }
  check_term_panels(nrow(chosen), call)
  draw_trace(unclass(as_draws(fit))[, , chosen$name, drop = FALSE], note)
}

# `draws` is an array of draws by chains by named variables.
draw_trace <- function(draws, note = NULL) {
  size <- dim(draws)
  table <- expand.grid(
    draw = seq_len(size[[1]]), chain = factor(seq_len(size[[2]])),
    panel = term_panels(dimnames(draws)[[3]])
  )
  table$value <- c(draws)
  few <- size[[2]] <= length(plot_colours)
  legend <- ggplot2::guide_legend(nrow = 1, override.aes = list(linewidth = 1, alpha = 1))
  ggplot(table, aes(.data$draw, .data$value, colour = .data$chain)) +
    geom_line(linewidth = 0.2, alpha = 0.7) +
    facet_wrap(vars(.data$panel), scales = "free_y") +
    scale_colour_manual(
      "Chain",
      values = unname(rep_len(plot_colours, size[[2]])), guide = if (few) legend else "none"
    ) +
    x_axis(size[[3]]) +
    y_axis(size[[3]]) +
    plot_theme(size[[3]]) +
    plot_labels(
      "Traces of the chains", note, "Chains that have converged overlap, and do not drift.",
      x = "Draw", y = "Value"
    )
}

plot_prior <- function(fit, terms = NULL, units = NULL, call) {
  chosen <- pick_parameters(fit, terms, units, call)
  note <- NULL
  if (is.null(terms)) {
    shown <- utils::head(unique(chosen$term[fit_model(fit)$main_terms(chosen$term)]), 24)
    all <- length(unique(chosen$term))
    if (length(shown) < all) note <- sprintf("Shows %d of %d terms.", length(shown), all)
    chosen <- chosen[chosen$term %in% shown, ]
  }
  check_term_panels(length(unique(chosen$term)), call)
  if (!all(is.na(chosen$unit))) {
    own <- pick_units(chosen[!is.na(chosen$unit), ], if (length(units) > 60) units, call)
    note <- c(note, attr(own, "note"))
    chosen <- chosen[is.na(chosen$unit) | chosen$unit %in% own$unit, ]
  }
  draws <- matrix(unclass(as_draws(fit))[, , chosen$name], ncol = nrow(chosen))
  shown <- which(unit_labels(fit$panel) %in% chosen$unit)
  prior <- with_fixed_stream(prior_draws(fit, 20000, shown))
  apart <- is.na(chosen$unit) & common_term(chosen$term) %in% prior$term
  chosen$term[apart] <- common_term(chosen$term[apart])
  draw_prior(draws, chosen$term, prior, c(attr(prior, "note"), note))
}

# The name in a prior's draws of a common term, where each unit has a term of the same name.
common_term <- function(term) {
  paste0(term, ", common")
}

# Runs `code` on a random stream of its own, and puts the user's back.
with_fixed_stream <- function(code, seed = 1) {
  saved <- globalenv()$.Random.seed
  kinds <- RNGkind()
  on.exit({
    if (is.null(saved)) {
      suppressWarnings(do.call(RNGkind, as.list(kinds)))
      rm(".Random.seed", envir = globalenv())
    } else {
      assign(".Random.seed", saved, envir = globalenv()) # nolint: object_name.
    }
  })
  set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
  code
}

# `draws` has a column for each of `terms`, which repeat over units; `prior` has term and value.
draw_prior <- function(draws, terms, prior, note = NULL) {
  # Variances differ by orders of magnitude, between units and from their priors.
  logged <- startsWith(terms, "sigma2")
  draws[, logged] <- log(draws[, logged])
  rows <- prior$term %in% terms[logged]
  prior$value[rows] <- log(prior$value[rows])
  panel <- term_panels(ifelse(logged, paste("log", terms), terms))
  curves <- do.call(rbind, lapply(seq_along(terms), function(i) {
    ends <- stats::quantile(draws[, i], c(0.002, 0.998), names = FALSE)
    values <- rep_len(draws[, i], max(2, nrow(draws)))
    curve <- stats::density(values, n = 64, from = ends[[1]], to = ends[[2]])
    alone <- sum(terms == terms[[i]])^-0.3
    data.frame(panel = panel[[i]], id = i, x = curve$x, y = curve$y, alpha = alone)
  }))
  prior <- prior[is.finite(prior$value), ]
  bars <- lapply(intersect(terms, prior$term), function(term) {
    own <- panel[[match(term, terms)]]
    cbind(panel = own, prior_bars(prior$value[prior$term == term], curves$x[curves$panel == own]))
  })
  improper <- setdiff(terms, prior$term)
  ggplot(curves) +
    (if (length(bars) > 0) {
      geom_rect(
        aes(xmin = .data$from, xmax = .data$to, ymin = 0, ymax = .data$y, fill = "Prior"),
        do.call(rbind, bars)
      )
    }) +
    geom_line(
      aes(.data$x, .data$y, group = .data$id, colour = "Posterior"),
      alpha = curves$alpha, linewidth = 0.4
    ) +
    facet_wrap(vars(.data$panel), scales = "free") +
    scale_colour_manual(NULL, values = plot_colours[["blue"]]) +
    scale_fill_manual(NULL, values = "#F0B488") +
    x_axis(nlevels(panel)) +
    scale_y_continuous(breaks = NULL) +
    plot_theme(nlevels(panel)) +
    theme(panel.spacing.x = ggplot2::unit(14, "pt")) +
    plot_labels(
      "Prior and posterior", NULL,
      c(
        "Where the two are alike, the data have said little.",
        if (anyDuplicated(terms)) "Each unit has its own line.",
        if (length(improper) > 0) paste0("No proper prior to draw for ", toString(improper), "."),
        note
      ),
      x = "Value", y = "Density"
    )
}

# A histogram keeps a prior's bounds sharp. It spans the posterior and the bulk of the prior, whose
# tails may be very long.
prior_bars <- function(value, posterior) {
  ends <- range(posterior, stats::quantile(value, c(0.02, 0.98)))
  edges <- seq(ends[[1]], ends[[2]], length.out = 41)
  counts <- tabulate(findInterval(value, edges, rightmost.closed = TRUE), 40)
  data.frame(from = edges[-41], to = edges[-1], y = counts / length(value) / diff(edges))
}
