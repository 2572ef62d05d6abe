sectors <- resilience(employment ~ date | sector, us_sectors[us_sectors$date >= "2004-01-01", ])

test_that("falls are drawn against years, and open recoveries above every finished one", {
  rows <- sectors[sectors$recession < "2010-01-01", ]
  plot <- autoplot(rows)
  expect_draws(plot)
  dots <- do.call(rbind, lapply(rev(built_layers(plot, "GeomPoint")), `[`, c("x", "y")))
  open <- is.na(rows$recovered) & rows$status != "no fall"
  expect_equal(dots$x, rows$fall)
  expect_equal(dots$y[!open], replace(rows$periods_to_recover, rows$fall == 0, 0)[!open] / 4)
  line <- built_layers(plot, "GeomHline")[[1]]$yintercept
  expect_identical(dots$y > line, open)
  expect_identical(levels(plot$data$panel), "2008 Q1 to 2010 Q1")
})

test_that("names stand over their own dots, and the nation stays among chosen units", {
  rows <- sectors[sectors$recession < "2010-01-01", ]
  plot <- autoplot(rows, "indices", units = c("Construction", "Government"))
  expect_draws(plot)
  names <- built_layers(plot, "GeomText")[[1]]
  expect_setequal(names$label, c("Construction", "Government"))
  expect_equal(names$x, rows$resistance[match(names$label, rows$unit)])
  expect_identical(nrow(built_layers(plot, "GeomPoint")[[2]]), 1L)
})

test_that("what is left out is said, and what cannot be drawn is refused", {
  nation <- quietly(resilience(gdp ~ date, us_macro, us_recessions))
  expect_draws(autoplot(nation))
  expect_match(caption_of(autoplot(nation)), "last 9 of 12 recessions")
  sectors$recovery[2:3] <- NA
  expect_match(caption_of(autoplot(sectors, "indices")), "Leaves out 2 rows")
  expect_input_error(autoplot(sectors[2:3, ], "indices"), "no known values")
  expect_input_error(autoplot(sectors, "map"), "`type`")
  expect_input_error(autoplot(sectors, units = "Farming"), "Farming")
  withr::local_pdf(NULL)
  expect_s3_class(expect_invisible(plot(sectors)), "ggplot")
})
