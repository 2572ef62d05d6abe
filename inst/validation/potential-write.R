# Replaces what lies between the comments <!-- name --> and <!-- end --> in docs/validation.md.
# The other potential-*.R scripts source this when they are given `--write`.
write_block <- function(name, lines) {
  path <- file.path("docs", "validation.md")
  page <- readLines(path)
  first <- match(paste("<!--", name, "-->"), page)
  last <- first + match("<!-- end -->", page[-seq_len(first)])
  lines <- gsub(" +\\|", " |", gsub(":-+", "---", lines))
  writeLines(c(page[seq_len(first)], lines, page[last:length(page)]), path)
}
