#' Plot cross-validation scores
#'
#' Shows how far each model falls short of the best, on both scores of [cross_validate()], with one
#' standard error of that difference either side. A model whose line reaches zero is as good as tied
#' with the best.
#'
#' @param object A result of [cross_validate()].
#' @param ... Must be empty.
#' @return A ggplot object.
#' @seealso [plots], for what all plots share.
#' @examples
#' jobs <- subset(us_sectors, date >= "2000-01-01")
#' fit <- recession_clusters(
#'   growth ~ date | sector, jobs, clusters = 0, trend = "drifting", seed = 1
#' )
#' autoplot(cross_validate(fit, clusters = 0:1, folds = 3, draws = 200))
#' @export
autoplot.regcycle_cv <- function(object, ...) {
  check_no_dots(...)
  scores <- c("Hamilton-Owyang score" = "score", "Log predictive density" = "log_predictive")
  check_plot_table(object, c("clusters", scores, paste0(scores, "_se")))
  models <- paste(object$clusters, ifelse(object$clusters == 1, "cluster", "clusters"))
  models[is.na(object$clusters)] <- "Independent units"
  # The best model has no error of its own. In a subset that lacks it the errors would mislead.
  if (!all(c(0 %in% object$score_se, 0 %in% object$log_predictive_se))) {
    stop_input("The table to plot lacks a best model, from which its standard errors are measured.")
  }
  shortfall <- function(x) x - min(x)
  table <- tibble::tibble(
    model = factor(rep(models, 2), rev(unique(models[order(object$clusters)]))),
    panel = in_order(rep(names(scores), each = nrow(object))),
    estimate = c(shortfall(object$score), shortfall(-object$log_predictive)),
    error = c(object$score_se, object$log_predictive_se)
  )
  ggplot(table, aes(.data$estimate, .data$model)) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey45", linewidth = 0.3) +
    geom_linerange(
      aes(xmin = .data$estimate - .data$error, xmax = .data$estimate + .data$error),
      colour = plot_colours[["blue"]], na.rm = TRUE
    ) +
    geom_point(colour = plot_colours[["blue"]], size = 2.2, na.rm = TRUE) +
    facet_wrap(vars(.data$panel), scales = "free_x") +
    x_axis(4) +
    plot_theme(2) +
    plot_labels(
      "Cross-validation", NULL,
      "Lines are one standard error of the difference. One that reaches zero is as good as a tie.",
      x = "Shortfall from the best model (smaller is better)", y = NULL
    )
}
