# Writes the example files in inst/extdata: simulated numbers, from `sim_states`, in the
# layouts of BEA and BLS. Needs openxlsx. Run from the package's root: Rscript data-raw/extdata.R
load("data/sim_states.rda")
areas <- data.frame(
  code = c("AZ", "CA", "NV", "OR"), name = c("Arizona", "California", "Nevada", "Oregon"),
  fips = c("04", "06", "32", "41")
)
states <- sim_states[sim_states$state %in% areas$code, ]
dates <- unique(states$date)
notice <- "Made-up numbers in the agency's layout. These are not real data."

bea_lines <- function(fips, name, rows) {
  line <- function(code, description, value) {
    values <- paste(sprintf("%.1f", tapply(value, rows$date, sum)), collapse = ",")
    sprintf(' "%s000","%s",8,MADEUP,%d,"...","%s ","Millions",%s', fips, name, code, description,
            values)
  }
  c(line(1, "Real GDP (made up)", rows$gdp),
    line(3, "Current-dollar GDP (made up)", rows$nominal_gdp))
}
header <- c(
  "GeoFIPS,GeoName,Region,TableName,LineCode,IndustryClassification,Description,Unit",
  paste0(format(dates, "%Y:"), quarters(dates))
)
lines <- Map(bea_lines, areas$fips, areas$name, split(states, states$state))
writeLines(
  c(paste(header, collapse = ","), unlist(lines), bea_lines("98", "Far West", states),
    paste0('"Note: ', notice, '"')),
  "inst/extdata/made-up-bea.csv"
)

# Each quarter's rate serves for its three months.
monthly <- states[rep(seq_len(nrow(states)), each = 3), ]
area <- areas[match(monthly$state, areas$code), ]
rate <- round(monthly$unemployment, 1)
bls <- data.frame(
  area$fips, area$name, year = format(monthly$date, "%Y"),
  month = sprintf("%02d", as.integer(format(monthly$date, "%m")) + 0:2),
  1500000, 1000000, 66.7, 10000 * (100 - rate), round((100 - rate) / 1.5, 1), 10000 * rate, rate
)
top <- rbind(
  c(notice, rep(NA, 10)),
  NA,
  c("FIPS Code", "State and area", "Period", NA, "Civilian non-institutional population",
    "Civilian labor force", rep(NA, 5)),
  c(rep(NA, 5), "Total", "Percent of population", "Employment", NA, "Unemployment", NA),
  c(NA, NA, "Year", "Month", NA, NA, NA, "Total", "Percent of population", "Total", "Rate")
)
book <- openxlsx::createWorkbook(creator = "regcycle")
openxlsx::addWorksheet(book, "made up")
openxlsx::writeData(book, 1, top, colNames = FALSE)
openxlsx::writeData(book, 1, bls[order(bls$year, bls$month), ], startRow = 7, colNames = FALSE)
openxlsx::saveWorkbook(book, "inst/extdata/made-up-bls.xlsx", overwrite = TRUE)
