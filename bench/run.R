# Each section returns tables, by the name of their place in docs/performance.md.
library(rlang, include.only = "%||%")
for (file in c("jobs", "peers", "stan", "jags", "samplers", "scale", "economy", "regions")) {
  source(file.path("bench", paste0(file, ".R")))
}
sections <- list(
  hp = bench_hp, filter_peers = bench_filter_peers, fits = bench_fits, sweep = bench_sweep,
  samplers = bench_samplers, scale = bench_scale, filters = bench_filters, county = bench_county,
  real_counties = bench_real_counties, economy = bench_economy, regions = bench_regions
)
chosen <- commandArgs(trailingOnly = TRUE)
if (length(chosen) > 0) sections <- sections[match.arg(chosen, names(sections), several.ok = TRUE)]

# Replaces what lies between the comments <!-- name --> and <!-- end -->.
write_block <- function(name, block) {
  if (is.data.frame(block)) block <- knitr::kable(block, row.names = FALSE, align = "l")
  block <- gsub(" +\\|", " |", gsub(":-+", "---", block))
  writeLines(c("", name, block))
  page <- readLines("docs/performance.md")
  first <- match(paste("<!--", name, "-->"), page)
  last <- first + match("<!-- end -->", page[-seq_len(first)])
  writeLines(c(page[seq_len(first)], block, page[last:length(page)]), "docs/performance.md")
}

processor <- sub(".*: ", "", grep("^model name", readLines("/proc/cpuinfo"), value = TRUE))
write_block("hardware", sprintf(
  "Measured on %d cores (%s), %s, R %s and %s.",
  length(processor), processor[[1]], utils::osVersion, getRversion(),
  sub(" \\(.*", "", system2("rustc", "--version", stdout = TRUE))
))
for (section in sections) {
  tables <- section()
  for (name in names(tables)) write_block(name, tables[[name]])
}
