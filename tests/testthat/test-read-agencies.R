skip_if_not_installed("readr")
skip_if_not_installed("readxl")

example_file <- function(name) system.file("extdata", name, package = "regcycle")
agency_file <- function(name) shared_path("files", name)
raw_table <- function(name, ...) {
  utils::read.csv(agency_file(name), check.names = FALSE, strip.white = TRUE, ...)
}

test_that("FRED's two headers are read", {
  for (header in c("DATE,ABC", "observation_date,ABC")) {
    expect_equal(
      read_lines(c(header, "2005-01-01,1.234", "2005-02-01,.", "2005-03-01,")),
      series_table(paste0("2005-0", 1:3, "-01"), NA, "ABC", c(1.234, NA, NA))
    )
  }
})

test_that("BEA's growth columns belong to their later quarter", {
  lines <- c(
    '"T1 Made up 1/"', '"Made-up growth (percent)" ', '"Bureau of Economic Analysis" ', '"State"',
    '"GeoFips","GeoName","2005:Q3-:Q4","2005:Q4-2006:Q1","2006:Q1-:Q2"',
    '"01000","Alabama",1.5,(NA),-2.0', '"Legend / Footnotes:"', '"1/ Made up, in 2012 dollars."'
  )
  expect_equal(
    read_lines(lines),
    series_table(quarters_from("2005-10-01", 3), "Alabama", "Made-up growth (percent)",
                 c(1.5, NA, -2))
  )
})

test_that("BLS's data viewer is read in both its layouts", {
  expected <- series_table(sprintf("2005-%02d-01", 1:12), NA, "value", 1:12)
  grid <- c("Series Id:,X1", toString(c("Year", month.abb, "Annual")), toString(c(2005, 1:12, 6.5)))
  expect_equal(read_lines(grid), expected)
  long <- sprintf("2005,M%02d,2005 %s,%d", 1:12, month.abb, 1:12)
  expect_equal(expect_silent(read_lines(c("Year,Period,Label,Value", long))), expected)
  expect_equal(
    read_lines(c("state,year,Qtr1,Qtr2,Qtr3,Qtr4", "TX,2005,1,2,3,4", "TX,2006,5,6,,")),
    series_table(quarters_from("2005-01-01", 8), "TX", "value", c(1:6, NA, NA))
  )
})

test_that("Eurostat's keys and flags are taken apart", {
  lines <- c("freq,unit,geo\\TIME_PERIOD\t2006 \t2005 ",
             "A,EUR,AT\t2.5 ep\t: c", "A,PC,AT\t4 \t3 b")
  expect_equal(
    read_lines(lines),
    series_table(rep(c("2005-01-01", "2006-01-01"), 2), "AT", rep(c("EUR", "PC"), each = 2),
                 c(NA, 2.5, 3, 4))
  )
})

test_that("the example files hold the simulated numbers", {
  nevada <- sim_states[sim_states$state == "NV", ]
  bea <- read_series(example_file("made-up-bea.csv"))
  expect_equal(bea$value[bea$unit == "Nevada"], c(nevada$gdp, nevada$nominal_gdp))
  bls <- to_frequency(read_series(example_file("made-up-bls.xlsx"), sheet = "made up"))
  rate <- bls[bls$unit == "Nevada" & bls$series == "unemployment rate", ]
  expect_equal(rate$value, round(nevada$unemployment, 1))
  expect_equal(rate$time, nevada$date)
})

test_that("a workbook is known by its content, and a damaged one is refused", {
  book <- example_file("made-up-bls.xlsx")
  bytes <- readBin(book, "raw", file.size(book))
  path <- withr::local_tempfile(fileext = ".csv")
  writeBin(bytes, path)
  expect_equal(read_series(path), read_series(book))
  expect_input_error(read_series(book, sheet = 2), "sheet")
  expect_input_error(read_series(book, sheet = "other"), "made up")
  writeBin(bytes[1:2000], path)
  expect_input_error(read_series(path), "Can't read")
})

test_that("FRED's files read to the values they show", {
  for (name in c("GDPC1.csv", "UNRATE.csv", "DGS10_old_header.csv")) {
    raw <- raw_table(name, na.strings = ".")
    expected <- series_table(raw[[1]], NA, names(raw)[[2]], raw[[2]])
    expect_equal(read_series(agency_file(name)), expected)
  }
  raw <- readxl::read_xls(agency_file("GDPC1.xls"), skip = 10)
  expect_equal(read_series(agency_file("GDPC1.xls")), series_table(raw[[1]], NA, "GDPC1", raw[[2]]))
})

test_that("BEA's files read to the values they show", {
  raw <- raw_table("SQGDP1__ALL_AREAS_2005_2023.csv", nrows = 180)
  raw <- raw[order(raw$LineCode), ]
  expect_equal(
    read_series(agency_file("SQGDP1__ALL_AREAS_2005_2023.csv")),
    series_table(rep(quarters_from("2005-01-01", 73), 180), rep(raw$GeoName, each = 73),
                 rep(trimws(raw$Description), each = 73), c(t(raw[-(1:8)])))
  )
  expect_equal(us_state_code(raw$GeoFIPS), us_state_code(raw$GeoName))
  expect_setequal(us_state_code(raw$GeoName), c(us_states$code, NA))

  raw <- raw_table("SQGDP9_interactive_2020.csv", skip = 4, nrows = 60)
  growth <- read_series(agency_file("SQGDP9_interactive_2020.csv"))
  expect_equal(growth$value, c(t(raw[-(1:2)])))
  expect_equal(growth$time, rep(quarters_from("2005-04-01", 63), 60))
  expect_equal(growth$unit, rep(raw$GeoName, each = 63))
  expect_match(unique(growth$series), "Percent change")
})

test_that("Eurostat's files read to the values they show", {
  raw <- raw_table("namq_10_gdp_databrowser_2018.csv")
  raw <- raw[order(match(raw$GEO, raw$GEO)), ]
  expect_equal(
    read_series(agency_file("namq_10_gdp_databrowser_2018.csv")),
    series_table(rep(quarters_from("2017-01-01", 4), 30), raw$GEO, raw$NA_ITEM,
                 as.double(gsub(",", "", raw$Value)))
  )
  raw <- raw_table("tec00114.tsv", sep = "\t", colClasses = "character")
  expect_equal(
    read_series(agency_file("tec00114.tsv")),
    series_table(rep(paste0(2001:2012, "-01-01"), 43), rep(sub(".*,", "", raw[[1]]), each = 12),
                 "VI_PPS_EU28_HAB", as.double(gsub("[^0-9.]", "", c(t(raw[-1])))))
  )
})

test_that("the BLS workbook reads to the values it shows, and with BEA leads to an output gap", {
  path <- agency_file("ststdsadata_2026-04.xlsx")
  raw <- readxl::read_xlsx(path, range = "A9:K31861", col_names = letters[1:11], na = "\u2013")
  raw <- raw[order(match(raw$b, raw$b)), ]
  bls <- read_series(path)
  expect_identical(bls$value, unlist(raw[5:11], use.names = FALSE))
  expect_identical(bls$unit, rep(raw$b, 7))
  expect_identical(bls$time, rep(as.Date(paste(raw$c, raw$d, 1, sep = "-")), 7))
  expect_identical(bls$value[bls$series == "unemployment rate"], raw$k)

  # The script of the vignette "Bringing your own data", with a short run.
  bea <- read_series(agency_file("SQGDP1__ALL_AREAS_2005_2023.csv"))
  states <- suppressMessages(join_series(
    gdp = subset(bea, startsWith(series, "Real GDP")),
    nominal_gdp = subset(bea, startsWith(series, "Current-dollar GDP")),
    unemployment = to_frequency(subset(bls, series == "unemployment rate"), 4)
  ))
  fit <- unconverged(potential_output(
    cbind(output = 100 * log(gdp), unemployment) ~ time | unit, states, weights = nominal_gdp,
    chains = 1, draws = 100, warmup = 200, thin = 1, seed = 1
  ))
  known <- shared_data("states_2023")
  rows <- match(paste(known$state, known$date), paste(us_state_code(states$unit), states$time))
  columns <- c("gdp", "nominal_gdp", "unemployment")
  expect_equal(nrow(states), nrow(known))
  expect_lt(max(abs(as.matrix(states[rows, columns]) - as.matrix(known[columns]))), 1e-4)
  gap <- subset(components(fit), series == "output" & component == "cycle")
  expect_equal(gap$time[[which.min(diff(gap$estimate)) + 1]], as.Date("2020-04-01"))
})
