local_plan <- function(..., env = parent.frame()) {
  testthat::skip_if_not_installed("future")
  old <- future::plan(...)
  withr::defer(future::plan(old), env)
}

test_that("chains, folds and vintages are identical under any plan", {
  sectors <- us_sectors[us_sectors$date >= "2000-01-01", ]
  run_all <- function() {
    gap <- quick_gap()
    clusters <- suppressWarnings(recession_clusters(
      growth ~ date | sector, sectors,
      clusters = 2, chains = 2, draws = 30, warmup = 50, thin = 1, seed = 1
    ))
    list(
      gap$run$draws, clusters$run$draws,
      unconverged(revisions(gap, "2010Q2")),
      unconverged(cross_validate(clusters, 1, folds = 2, draws = 20, warmup = 20, thin = 1))
    )
  }
  local <- run_all()
  local_plan(future::multisession, workers = 2)
  expect_true(has_plan())
  expect_identical(run_all(), local)
  future::plan(future::cluster, workers = c("localhost", "localhost"))
  expect_identical(run_all(), local)
})

test_that("regions are identical under a plan, whose batches differ", {
  states <- few_states(unique(sim_states$state)[1:11])
  prior <- potential_prior(gap = list(from = 2008, mean = 1, sd = 1, unit = "DE"))
  run_all <- function() {
    fit <- quick_potential(data = states, prior = prior, chains = 5)
    list(fit$run$draws, quietly_update(fit, draws = 60)$run$draws)
  }
  local <- run_all()
  local_plan(future::multisession, workers = 2)
  expect_identical(run_all(), local)
})

test_that("finished pieces are reused, but never those of other data or settings", {
  folder <- withr::local_tempdir()
  data <- us_years(2000, 2009)
  run <- function(data, ...) {
    revisions(hp_filter(unemployment ~ date, data, ...), 2009, folder = folder)
  }
  first <- run(data)
  files <- list.files(folder, full.names = TRUE)
  expect_length(files, 4)

  marked <- readRDS(files[[1]])
  marked$estimates$estimate[[1]] <- 123
  saveRDS(marked, files[[1]])
  writeLines("damaged", files[[2]])
  again <- run(data)
  expect_identical(again$estimate[again$estimate != first$estimate], 123)

  expect_false(123 %in% run(data, lambda = 1601)$estimate)
  data$unemployment[[1]] <- data$unemployment[[1]] + 1e-9
  expect_false(123 %in% run(data)$estimate)
  expect_length(list.files(folder), 12)
  expect_input_error(revisions(hp_filter(gdp ~ date, data), 2009, folder = files[[1]]), "folder")
})

test_that("a killed worker gives a clear error, and resuming loses no finished piece", {
  skip_on_os("windows")
  folder <- withr::local_tempdir()
  log <- withr::local_tempdir()
  # Notes each piece that it finishes. The fourth kills its worker the first time.
  work <- function(pieces, threads) {
    piece <- pieces[[1]]
    fuse <- file.path(piece$log, "fuse")
    if (piece$number == 4 && !file.exists(fuse) && file.create(fuse)) {
      tools::pskill(Sys.getpid(), tools::SIGKILL)
    }
    file.create(tempfile(paste0("piece", piece$number, "-"), piece$log))
    list(c(piece$number, threads))
  }
  environment(work) <- baseenv()
  pieces <- lapply(1:8, function(number) list(number = number, log = log))
  run <- function() run_pieces(pieces, work, "Test", 2, FALSE, folder)

  local_plan(future::multisession, workers = 2)
  expect_error(suppressWarnings(run()), "killed", class = "regcycle_error_worker")
  expect_gte(length(list.files(folder)), 3)
  suppressWarnings(future::plan(future::sequential))
  future::plan(future::multisession, workers = 2)
  expect_identical(run(), lapply(1:8, c, 1L))
  expect_identical(sort(sub("-.*", "", list.files(log, "piece"))), paste0("piece", 1:8))
})

test_that("looking for absent pieces leaves no connection open", {
  before <- nrow(showConnections(all = TRUE))
  expect_null(read_piece(tempfile()))
  expect_lte(length(getAllConnections()), before)
})
