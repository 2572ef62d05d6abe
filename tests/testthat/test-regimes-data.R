test_that("outliers are set to 2 sd from the mean, and recorded", {
  data <- planted_panel()
  data$growth[c(5, 90)] <- c(40, -40)
  fit <- quick_clusters(data)
  own <- split(data$growth, data$region)[1:2]
  expected <- sapply(own, mean) + c(2, -2) * sapply(own, sd)
  expect_equal(fit$clipped$clipped[1:2], as.vector(expected))
  expect_equal(fit$clipped$time[1:2], data$date[c(5, 90)])
  expect_equal(which(augment(fit)$.clipped)[1:2], c(5, 90))
  expect_equal(nrow(quick_clusters(data, clip = FALSE)$clipped), 0)
})

test_that("levels and fractions draw a warning that says so", {
  fit <- function(formula, ...) {
    unchecked(recession_regimes(formula, us_sectors, draws = 1, warmup = 0, thin = 1, ...))
  }
  scale <- "regcycle_warning_scale"
  expect_warning(fit(employment ~ date | sector), "levels", class = scale)
  expect_warning(fit(log(employment) ~ date | sector), "levels", class = scale)
  expect_warning(fit(growth / 100 ~ date | sector), "fraction", class = scale)
  expect_silent(fit(growth ~ date | sector))
  expect_silent(fit(growth / 100 ~ date | sector, prior = regime_prior(c(0.01, -0.02))))
  expect_false(looks_like_levels(withr::with_seed(1, rnorm(100, 8, 2))))
})

test_that("covariates are scaled over the panel's own units", {
  traits <- rbind(planted_traits(), data.frame(region = "z", oil = 1000, side = "south"))[13:1, ]
  withr::local_options(contrasts = c("contr.sum", "contr.poly"))
  x <- quick_clusters(membership = ~ oil + side, covariates = traits)$design$x
  oil <- planted_traits()$oil
  expect_equal(colnames(x), c("(Intercept)", "oil", "sidenorth", "sidewest"))
  expect_equal(x[, "oil"], oil / mean(oil))
  expect_equal(x[, "sidewest"], rep(1:0, c(4, 8)))
  merged <- merge(planted_panel(), traits)
  expect_equal(quick_clusters(merged, membership = ~ oil + side)$design$x, x)
  expect_message(
    fit <- quick_clusters(merged, membership = ~ I(oil - 2)), "standardised",
    class = "regcycle_message"
  )
  expect_equal(fit$design$x[, 2], c(scale(oil)))
  expect_message(quick_clusters(covariates = traits), "not used", class = "regcycle_message")
  curved <- suppressMessages(quick_clusters(merged, membership = ~ poly(oil, 2)))
  expect_equal(ncol(curved$design$x), 3)
})

test_that("unusable covariates are refused", {
  fit <- function(membership) {
    quick_clusters(membership = membership, covariates = transform(planted_traits(), one = "x"))
  }
  expect_input_error(fit(~ log(oil)), "\"f\"")
  expect_input_error(fit(~ oil + one), "same for every unit")
  expect_input_error(fit(~coal), "coal")
  expect_input_error(fit(~ unknown(oil)), "membership")
  expect_input_error(fit(~0), "1 to 100")
  expect_input_error(fit(~ offset(oil)), "offset")
  expect_input_error(fit("oil"), "one-sided")
})
