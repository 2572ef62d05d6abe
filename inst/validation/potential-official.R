# potential_output() for one economy, with default settings, beside official estimates other than
# the final gap: natural rates, trend growth and its sources, and institutions' first estimates. It
# also sets gaps from annual means beside those from quarters. It takes some five minutes.
#
#   REGCYCLE_SHARED=<folder> Rscript inst/validation/potential-official.R [--write]
#
# `--write`, from the package's root, puts the tables in docs/validation.md, and that of first
# estimates also where vignette("potential-output") reads it.
library(regcycle)

shared <- Sys.getenv("REGCYCLE_SHARED")
if (shared == "") stop("Set REGCYCLE_SHARED to the folder that holds data/ and reference/.")
read <- function(folder, name) read.csv(file.path(shared, folder, paste0(name, ".csv")))
year_of <- function(date) as.integer(substr(date, 1, 4))

monthly <- read("data", "us_monthly")
quarter <- as.character(cut(as.Date(monthly$date), "quarter"))
us <- merge(
  read("data", "us_2025"),
  aggregate(monthly[c("employment", "capacity")], list(date = quarter), mean), all.x = TRUE
)
europe <- merge(read("data", "europe"), read("data", "europe_capacity"), all.x = TRUE)
names(europe)[names(europe) == "capacity_utilisation"] <- "capacity"
europe <- europe[year_of(europe$date) < 2023, ]
cbo <- read("reference", "cbo")
ameco <- read("reference", "ameco")
imf <- read("reference", "imf_vintages")
fed <- read("reference", "fed_vintages")
potential <- read("files", "cbo_quarterly_2025-01")
potential$date <- sprintf(
  "%d-%02d-01", year_of(potential$date), 3 * as.integer(substr(potential$date, 6, 6)) - 2
)
countries <- split(europe, europe$country)[intersect(europe$country, imf$country)]
final_imf <- split(read("reference", "imf"), ~country)

fit <- function(data, ...) {
  model <- cbind(output = 100 * log(gdp), unemployment) ~ date
  fit <- suppressMessages(suppressWarnings(potential_output(model, data, seed = 1, ...)))
  if (!glance(fit)$converged) message("Not converged: ", data$country[1], " to ", max(data$date))
  fit
}

with_capacity <- function(data) {
  prior <- potential_prior(indicator_step = 0.1, indicator_persistence = 0.9)
  fit(data, indicators = ~capacity, prior = prior)
}

# Paths are vectors named by date or by year.
path <- function(table, name = "output", part = "cycle") {
  table <- table[table$series == name & table$component == part, ]
  setNames(table$estimate, table$time)
}
by_year <- function(x) c(tapply(x, year_of(names(x)), mean))
yearly_gap <- function(fit) by_year(path(components(fit)))
growth <- function(level, date, frequency) setNames(c(NA, 100 * frequency * diff(log(level))), date)
between <- function(x, from, to = 9999) x[year_of(names(x)) >= from & year_of(names(x)) <= to]
imf_gap <- function(country) with(final_imf[[country]], setNames(gap, year))

score <- function(x, y) {
  y <- y[names(x)]
  if (all(is.na(y))) return(c(NA, NA))
  c(cor(x, y, use = "complete"), sqrt(mean((x - y)^2, na.rm = TRUE)))
}
cell <- function(x) paste(sprintf("%.2f", x), collapse = " / ")
medians <- function(over, f) apply(rbind(sapply(over, f)), 1, median, na.rm = TRUE)

trend_table <- function() {
  nation <- components(fit(us))
  employed <- fit(us, employment = 100 * log(us$employment))
  sources <- suppressMessages(growth_sources(employed))
  part <- function(name) setNames(sources$estimate, sources$time)[sources$source == name]
  official <- function(name) growth(potential[[name]], potential$date, 4)
  paths <- lapply(countries, function(data) components(fit(data)))
  commission <- function(name, part, f) {
    medians(names(paths), function(country) {
      score(by_year(path(paths[[country]], name, part)), f(ameco[ameco$country == country, ]))
    })
  }
  rate <- path(nation, "unemployment", "trend")
  rows <- list(
    `US natural rate, against CBO's, from 1960` =
      score(between(rate, 1960), setNames(cbo$natural_rate, cbo$date)),
    `the same in 2010, ours and CBO's` =
      c(by_year(rate)[["2010"]], mean(cbo$natural_rate[year_of(cbo$date) == 2010])),
    `US trend growth, against CBO's, 1961-2023` =
      score(between(path(nation, part = "growth"), 1961, 2023), official("real_potential_gdp")),
    `with employment: labour, against CBO's potential labour force` =
      score(between(part("labour"), 1961, 2023), official("potential_lf")),
    `with employment: productivity, against that labour force's` =
      score(between(part("productivity"), 1961, 2023), official("potential_lf_prod")),
    `European natural rates, against the Commission's, median` =
      commission("unemployment", "trend", function(x) setNames(x$nawru, year_of(x$date))),
    `European trend growth, against the Commission's, median` =
      commission("output", "growth", function(x) growth(x$potential_gdp, year_of(x$date), 1))
  )
  data.frame(estimate = names(rows), score = vapply(rows, cell, ""))
}

# The first estimates of some years' gaps, and the final ones.
ours <- function(data, years, fitter) {
  first <- function(year) tail(yearly_gap(fitter(data[year_of(data$date) <= year, ])), 1)
  list(first = sapply(years, first), final = yearly_gap(fitter(data)))
}

# An institution's, from its first release that is dated after the year and covers all of it.
theirs <- function(releases, years, periods) {
  means <- lapply(split(releases[!is.na(releases$gap), ], ~vintage), function(release) {
    whole <- table(year_of(release$date)) == periods
    by_year(setNames(release$gap, release$date))[whole]
  })
  first <- function(year) {
    found <- vapply(means[year_of(names(means)) > year], `[`, 0, as.character(year))
    setNames(found[!is.na(found)][1], year)
  }
  list(first = sapply(years, first), final = means[[length(means)]])
}

first_table <- function() {
  scores <- function(x, official) c(score(x$first, official), score(x$first, x$final)[[2]])
  official <- by_year(setNames(cbo$gap, cbo$date))
  later <- us[!is.na(us$capacity), ]
  published <- names(which(tapply(imf$vintage, imf$country, min) < "2008"))
  surveyed <- europe$country[!is.na(europe$capacity)]
  scored <- setdiff(intersect(published, surveyed), "IRL")
  each <- function(f) medians(scored, function(country) scores(f(country), imf_gap(country)))
  rows <- list(
    `US, 1996-2015: ours, on data from 1947` = scores(ours(us, 1996:2015, fit), official),
    `the same, with capacity utilisation` = scores(ours(us, 1996:2015, with_capacity), official),
    `the same, from 1959 without it` = scores(ours(later, 1996:2015, fit), official),
    `the same, from 1959 with it` = scores(ours(later, 1996:2015, with_capacity), official),
    `the same, the Federal Reserve's staff` = scores(theirs(fed, 1996:2015, 4), official),
    each(function(country) ours(countries[[country]], 2006:2019, fit)),
    `the same, with capacity utilisation` =
      each(function(country) ours(countries[[country]], 2006:2019, with_capacity)),
    `the same, the IMF` =
      each(function(country) theirs(imf[imf$country == country, ], 2006:2019, 1))
  )
  names(rows)[[6]] <- paste(length(scored), "European countries, 2006-2019, median: ours")
  data.frame(
    `first estimates` = names(rows),
    `against the latest official gap` = vapply(rows, function(x) cell(x[1:2]), ""),
    `RMS revision` = vapply(rows, function(x) cell(x[[3]]), ""), check.names = FALSE
  )
}

means_table <- function() {
  scored <- setdiff(names(countries), "IRL")
  found <- sapply(scored, function(country) {
    data <- countries[[country]][year_of(countries[[country]]$date) >= 2000, ]
    years <- aggregate(cbind(gdp, unemployment) ~ date, transform(data, date = year_of(date)), mean)
    gaps <- list(yearly_gap(fit(data)), yearly_gap(fit(years)))
    c(score(gaps[[1]], gaps[[2]])[[2]], sapply(gaps, score, imf_gap(country)))
  })
  apart <- sort(found[1, ], decreasing = TRUE)
  germany <- countries$DEU[year_of(countries$DEU$date) >= 2005, ]
  rows <- c(
    `RMS distance between the two gaps, median` = cell(median(apart)),
    `the same, where it is over 1` = toString(sprintf("%s %.2f", names(apart), apart)[apart > 1]),
    `from quarters, against the IMF, median` = cell(apply(found[2:3, ], 1, median)),
    `from annual means, against the IMF, median` = cell(apply(found[4:5, ], 1, median)),
    `Germany's quarters from 2005, against the IMF` =
      cell(score(yearly_gap(fit(germany)), imf_gap("DEU")))
  )
  data.frame(measure = names(rows), result = rows)
}

tables <- list(trends = trend_table, first = first_table, means = means_table)
for (name in names(tables)) {
  table <- tables[[name]]()
  lines <- knitr::kable(table, row.names = FALSE, align = "l")
  writeLines(c(lines, ""))
  if ("--write" %in% commandArgs(trailingOnly = TRUE)) {
    source(file.path("inst", "validation", "potential-write.R"))
    write_block(paste0("potential-", name), lines)
    stored <- file.path("vignettes", "results", "potential-institutions.csv")
    if (name == "first") write.csv(table, stored, row.names = FALSE)
  }
}
