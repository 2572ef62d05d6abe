axis_names <- function(plot) {
  ggplot2::ggplot_build(plot)$layout$panel_params[[1]]$y$get_labels()
}

test_that("each unit's dots are its own numbers, ranked by correlation", {
  jobs <- us_sectors[us_sectors$date >= "1960-01-01" & us_sectors$date < "2020-01-01", ]
  table <- quietly(comovement(hp_filter(100 * log(employment) ~ date | sector, jobs)))
  plot <- autoplot(table)
  expect_draws(plot)
  rows <- table[match(axis_names(plot), table$unit), ]
  expect_equal(rows$correlation, sort(table$correlation[-1]))
  dots <- built_layers(plot, "GeomPoint")[[1]]
  expect_equal(dots$x[order(dots$PANEL, dots$y)], c(rows$correlation, rows$relative_sd, rows$lead))
  expect_identical(dots$shape[dots$PANEL == 3] == 1, abs(rows$lead_correlation) < 0.5)
  expect_identical(axis_names(autoplot(table, units = "Finance")), "Finance")
  table$correlation[[2]] <- NA
  expect_match(caption_of(autoplot(table)), "Leaves out 1 row with")
  expect_input_error(autoplot(table[c("unit", "sd")]), "lacks the columns")
  expect_input_error(autoplot(table, colour = 1), "Unknown argument")
})

test_that("one unit shows its series, and several show one series", {
  data <- sim_states[sim_states$state %in% c("CA", "NV", "TX"), ]
  table <- quietly(comovement(
    hp_filter(cbind(`{output}` = 100 * log(gdp), unemployment) ~ date | state, data)
  ))
  expect_identical(axis_names(autoplot(table, units = "CA")), c("unemployment", "{output}"))
  expect_match(autoplot(table)$labels$subtitle, "unemployment against each unit's own")
  expect_setequal(axis_names(autoplot(table, series = "{output}")), c("CA", "NV", "TX"))
  expect_input_error(autoplot(table, series = c("{output}", "unemployment")), "one series")
  withr::local_pdf(NULL)
  expect_s3_class(expect_invisible(plot(table)), "ggplot")
})
