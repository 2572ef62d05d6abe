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
  long <- c("Year,Period,Label,Value", long)
  expect_equal(read_lines(long), expected)
  expect_identical(left_out(long), "")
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
  bea <- read_file(example_file("made-up-bea.csv"))
  expect_equal(bea$value[bea$unit == "Nevada"], c(nevada$gdp, nevada$nominal_gdp))
  bls <- to_frequency(read_file(example_file("made-up-bls.xlsx"), sheet = "made up"))
  rate <- bls[bls$unit == "Nevada" & bls$series == "unemployment rate", ]
  expect_equal(rate$value, round(nevada$unemployment, 1))
  expect_equal(rate$time, nevada$date)
})

test_that("a workbook is known by its content, and a damaged one is refused", {
  book <- example_file("made-up-bls.xlsx")
  bytes <- readBin(book, "raw", file.size(book))
  path <- withr::local_tempfile(fileext = ".csv")
  writeBin(bytes, path)
  expect_equal(read_file(path), read_file(book))
  expect_input_error(read_file(book, sheet = 2), "sheet")
  expect_input_error(read_file(book, sheet = "other"), "made up")
  writeBin(bytes[1:2000], path)
  expect_input_error(read_file(path), "Can't read")
})

test_that("FRED's files read to the values they show", {
  for (name in c("GDPC1.csv", "UNRATE.csv", "DGS10_old_header.csv")) {
    raw <- raw_table(name, na.strings = ".")
    expected <- series_table(raw[[1]], NA, names(raw)[[2]], raw[[2]])
    expect_equal(read_file(agency_file(name)), expected)
  }
  raw <- readxl::read_xls(agency_file("GDPC1.xls"), skip = 10)
  expect_equal(read_file(agency_file("GDPC1.xls")), series_table(raw[[1]], NA, "GDPC1", raw[[2]]))
})

test_that("BEA's files read to the values they show", {
  raw <- raw_table("SQGDP1__ALL_AREAS_2005_2023.csv", nrows = 180)
  raw <- raw[order(raw$LineCode), ]
  expect_equal(
    read_file(agency_file("SQGDP1__ALL_AREAS_2005_2023.csv")),
    series_table(rep(quarters_from("2005-01-01", 73), 180), rep(raw$GeoName, each = 73),
                 rep(trimws(raw$Description), each = 73), c(t(raw[-(1:8)])))
  )
  expect_equal(us_state_code(raw$GeoFIPS), us_state_code(raw$GeoName))
  expect_setequal(us_state_code(raw$GeoName), c(us_states$code, NA))

  raw <- raw_table("SQGDP9_interactive_2020.csv", skip = 4, nrows = 60)
  growth <- read_file(agency_file("SQGDP9_interactive_2020.csv"))
  expect_equal(growth$value, c(t(raw[-(1:2)])))
  expect_equal(growth$time, rep(quarters_from("2005-04-01", 63), 60))
  expect_equal(growth$unit, rep(raw$GeoName, each = 63))
  expect_match(unique(growth$series), "Percent change")
})

test_that("Eurostat's files read to the values they show", {
  raw <- raw_table("namq_10_gdp_databrowser_2018.csv")
  raw <- raw[order(match(raw$GEO, raw$GEO)), ]
  expect_equal(
    read_file(agency_file("namq_10_gdp_databrowser_2018.csv")),
    series_table(rep(quarters_from("2017-01-01", 4), 30), raw$GEO, raw$NA_ITEM,
                 as.double(gsub(",", "", raw$Value)))
  )
  raw <- raw_table("tec00114.tsv", sep = "\t", colClasses = "character")
  expect_equal(
    read_file(agency_file("tec00114.tsv")),
    series_table(rep(paste0(2001:2012, "-01-01"), 43), rep(sub(".*,", "", raw[[1]]), each = 12),
                 "VI_PPS_EU28_HAB", as.double(gsub("[^0-9.]", "", c(t(raw[-1])))))
  )
})

test_that("the BLS workbook reads to the values it shows, and with BEA leads to an output gap", {
  path <- agency_file("ststdsadata_2026-04.xlsx")
  raw <- readxl::read_xlsx(path, range = "A9:K31861", col_names = letters[1:11], na = "\u2013")
  raw <- raw[order(match(raw$b, raw$b)), ]
  bls <- read_file(path)
  expect_identical(bls$value, unlist(raw[5:11], use.names = FALSE))
  expect_identical(bls$unit, rep(raw$b, 7))
  expect_identical(bls$time, rep(as.Date(paste(raw$c, raw$d, 1, sep = "-")), 7))
  expect_identical(bls$value[bls$series == "unemployment rate"], raw$k)

  # The script of the vignette "Bringing your own data", with a short run.
  bea <- read_file(agency_file("SQGDP1__ALL_AREAS_2005_2023.csv"))
  states <- suppressMessages(join_series(
    gdp = subset(bea, startsWith(series, "Real GDP")),
    nominal_gdp = subset(bea, startsWith(series, "Current-dollar GDP")),
    unemployment = to_frequency(subset(bls, series == "unemployment rate"), 4)
  ))
  fit <- quick_potential(
    cbind(output = 100 * log(gdp), unemployment) ~ time | unit, states, weights = nominal_gdp,
    chains = 1, draws = 100, warmup = 200
  )
  known <- shared_data("states_2023")
  rows <- match(paste(known$state, known$date), paste(us_state_code(states$unit), states$time))
  columns <- c("gdp", "nominal_gdp", "unemployment")
  expect_equal(nrow(states), nrow(known))
  expect_lt(max(abs(as.matrix(states[rows, columns]) - as.matrix(known[columns]))), 1e-4)
  gap <- subset(components(fit), series == "output" & component == "cycle")
  expect_equal(gap$time[[which.min(diff(gap$estimate)) + 1]], as.Date("2020-04-01"))
})

test_that("each agency's file gives its known cell, and just the series that it has", {
  expected <- raw_table("expected.csv", colClasses = "character")
  # The label that the cell must have, and the file's count of units and of series.
  known <- utils::read.csv(text = "
    file, label, units, series
    abs, A84426298K, 1, 7
    bea, Perry. MO Real GDP, 3176, 3
    bis, Israel.*trend, 44, 3
    bls_flat, PRS30006011, 1, 282
    bls_viewer, value, 1, 1
    bundesbank, USD.EUR, 1, 1
    cbo_projections, 'Output, Real GDP, Billions', 1, 132
    cbo_quarterly, NA potential_gdp, 1, 79
    destatis, Consumer price index, 1, 3
    eurostat_databrowser_sdg, Belgium, 40, 1
    eurostat_databrowser_une, Belgium, 33, 1
    eurostat_irt, HR, 30, 1
    eurostat_sdmx2, DE, 4, 1
    fred_current, GDPC1, 1, 1
    fred_md, RPI, 1, 128
    fred_qd, GDPC1, 1, 245
    imf, Zimbabwe.*gross debt, 191, 2
    ine_, 'Total Nacional Ambos sexos, Total', 20, 21
    inegi_indicadores.xls, Producto Interno, 1, 1
    inegi_indicadores_pea, pob_act, 1, 1
    insee_monthly, 010768237, 1, 1
    insee_quarterly, 001739987, 1, 1
    oecd, Italy, 11, 1
    ons_abmi, ABMI, 1, 1
    ons_mgdp, Education, 1, 27
    ons_qoq, IHYQ, 1, 1
    philfed_coincident, GA, 51, 1
    philfed_realtime, ROUTPUT76Q2, 1, 234
    statcan_1410028701, NA Employment 11, 1, 18
    statcan_1810000601, Transportation, 11, 1
    statcan_dbloading_1410028701, Saskatchewan, 1, 1
    statcan_dbloading_3610000301, Canada, 1, 24
    worldbank_databank, Albania, 225, 1
    worldbank_wdi, Liberia, 264, 1
  ", strip.white = TRUE, quote = "'")
  for (i in seq_len(nrow(known))) {
    cell <- expected[startsWith(expected$file, known$file[[i]]), ]
    sheet <- if (cell$sheet != "") cell$sheet
    table <- suppressMessages(read_series(agency_file(cell$file), sheet))
    day <- as_date(text_stamps(cell$time, "time", NULL)$day)
    period <- table[table$time == max(table$time[table$time <= day]), ]
    found <- period$value[grepl(known$label[[i]], paste(period$unit, period$series))]
    expect_true(any(abs(found - as.double(cell$value)) < 1e-8), label = cell$file)
    expect_equal(lengths(lapply(table[2:3], unique), FALSE), c(known$units[[i]], known$series[[i]]),
                 label = cell$file)
  }
})

test_that("BEA's archive gives the same table as the file in it", {
  expect_input_error(read_file(agency_file("SQGDP.zip")), "`file`.*SQGDP1__ALL_AREAS")
  expect_identical(read_file(agency_file("SQGDP.zip"), file = "SQGDP1__ALL_AREAS"),
                   read_file(agency_file("SQGDP1__ALL_AREAS_2005_2025.csv")))
})
