# Writes the sampled models' vintages that vignette("which-method") stores, from the bundled data.
# Run it from the package's root, with regcycle installed:
#
#   Rscript data-raw/vignette-which-method.R [cache]
#
# It takes about four minutes on one thread. Vintages found in the folder `cache` are reused, so
# empty it when a model changes.

library(regcycle)

cache <- c(commandArgs(trailingOnly = TRUE), tempdir())[[1]]
model <- cbind(output = 100 * log(gdp), unemployment) ~ date

# The vignette says that every vintage was fitted and converged.
history <- function(fit) {
  refuse <- function(warning) stop(conditionMessage(warning))
  result <- withCallingHandlers(
    revisions(fit, from = "1990Q4", every = 4, folder = cache),
    regcycle_warning_convergence = refuse, regcycle_warning_vintages = refuse
  )
  result <- result[result$time >= min(result$vintage), ]
  result$estimate <- round(result$estimate, 3)
  result
}

histories <- list(
  output_gap = history(output_gap(model, us_macro, seed = 1)),
  potential_output = history(potential_output(model, us_macro, seed = 1))
)
saveRDS(histories, file.path("vignettes", "results", "which-method.rds"), compress = "xz")
