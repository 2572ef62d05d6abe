# An imitation of FRED, run in another process. Ids that name a fault have that fault; any other
# gets 2 years of data, and /log lists the requests so far with their times and addresses. `api`
# answers those under /fred. It picks its own port, so that test files can run at once, and writes
# that to the file `ready`.
serve_fred <- function(ready, api, archive) {
  seen <- data.frame(id = character(), time = numeric(), url = character())
  reply <- function(body, status = 200L, ...) {
    headers <- list("Content-Type" = "text/csv", Connection = "close", ...)
    list(status = status, headers = headers, body = body)
  }
  csv <- function(id) {
    dates <- if (endsWith(id, "QGSP")) {
      seq(as.Date("2005-01-01"), by = "quarter", length.out = 4)
    } else {
      seq(as.Date("2004-01-01"), by = "month", length.out = 24)
    }
    values <- utf8ToInt(substr(id, 1, 1)) + seq_along(dates)
    values[id == "OHUR" & dates == "2005-04-01"] <- "."
    rows <- paste0(dates, ",", values, "\n", collapse = "")
    paste0("observation_date,", id, "\n", rows)
  }
  port <- httpuv::randomPort()
  httpuv::startServer("127.0.0.1", port, list(call = function(request) {
    if (request$PATH_INFO == "/log") return(reply(paste(do.call(paste, seen), collapse = "\n")))
    id <- sub(".*id=([^&]*).*", "\\1", request$QUERY_STRING)
    url <- paste0(request$PATH_INFO, request$QUERY_STRING)
    seen[nrow(seen) + 1, ] <<- list(id, proc.time()[["elapsed"]], url)
    if (startsWith(url, "/fred/")) return(api(url, archive, csv(id)))
    if (id == "SLOW") Sys.sleep(0.3)
    switch(id,
      ABSENT = reply("<html>Not found</html>", 404L),
      REFUSED = reply("<html>Access Denied</html>", 403L),
      LIMITED = reply("", 429L),
      BROKEN = reply("", 500L),
      EMPTY = reply(""),
      HEADER = reply("DATE,HEADER\n"),
      PAGE = reply("<!DOCTYPE html>\n<html>{busy}</html>"),
      OTHER = reply(csv("ANOTHER")),
      CUT = reply("DATE,CUT\n2005-01-01,1\n2005-0"),
      BINARY = reply(as.raw(c(0x50, 0x4b, 0, 0xff))),
      BANNED = reply("", 429L, "Retry-After" = "3600"),
      BUSY = if (sum(seen$id == id) < 2) reply("", 429L, "Retry-After" = "1") else reply(csv(id)),
      OLD = reply("DATE,OLD\r\n2005-01-03,.\r\n2005-01-04,-1.5\r\n2005-01-05,\r\n"),
      reply(csv(id))
    )
  }))
  writeLines(format(port), paste0(ready, ".part"))
  file.rename(paste0(ready, ".part"), ready)
  repeat httpuv::service()
}

# The API. Its series are those of `archive`, or else `csv` with one vintage.
answer_fred_api <- function(url, archive, csv) {
  pairs <- strsplit(strsplit(sub(".*[?]", "", url), "&")[[1]], "=")
  query <- utils::modifyList(
    list(realtime_start = "2030-01-01", realtime_end = "2030-01-01"),
    stats::setNames(lapply(pairs, `[`, 2), vapply(pairs, `[`, "", 1))
  )
  reply <- function(body, status = 200L, ...) {
    if (is.list(body)) body <- as.character(jsonlite::toJSON(body, auto_unbox = TRUE))
    headers <- list("Content-Type" = "application/json", Connection = "close", ...)
    list(status = status, headers = headers, body = body)
  }
  refuse <- function(why, status = 400L) {
    reply(list(error_code = status, error_message = paste("Bad Request. ", why)), status)
  }
  page <- function(name, rows, most) {
    id <- query$series_id
    offset <- as.integer(query$offset) * (id != "STUCK")
    size <- min(as.integer(query$limit), most, if (id %in% c("PAGED", "STUCK")) 12)
    taken <- utils::head(utils::tail(rows, NROW(rows) - offset), size)
    reply(c(list(count = NROW(rows), request = url), stats::setNames(list(I(taken)), name)))
  }
  if (query$api_key != strrep("abcd1234", 4)) {
    return(refuse("The value for variable api_key is not registered."))
  }
  rows <- archive[[query$series_id]]
  if (is.null(rows)) {
    rows <- utils::read.csv(text = csv, col.names = c("date", "value"), colClasses = "character")
    rows <- cbind(rows, realtime_start = "2006-02-01", realtime_end = "9999-12-31")
  }
  dates <- sort(unique(rows$realtime_start))
  if (grepl("/series/vintagedates?", url, fixed = TRUE)) return(page("vintage_dates", dates, 1e4))
  if (sum(dates >= query$realtime_start & dates <= query$realtime_end) > 2000) {
    return(refuse("This exceeds the maximum number of vintage dates allowed for this file type."))
  }
  rows$realtime_start <- pmax(rows$realtime_start, query$realtime_start)
  rows$realtime_end <- pmin(rows$realtime_end, query$realtime_end)
  rows <- rows[rows$realtime_start <= rows$realtime_end, ]
  switch(query$series_id,
    ABSENT = refuse("The series does not exist."),
    UNARCHIVED = refuse("The series does not exist in ALFRED but may exist in FRED."),
    REFUSED = reply("<html>Access Denied</html>", 403L),
    LOCKED = refuse("Locked.", 423L),
    BANNED = refuse("Too Many Requests.", 429L),
    ECHO = refuse(paste("{Cannot} serve", url, toupper(url))),
    MOVED = reply("", 302L, Location = sub("/fred/", "/elsewhere/", url)),
    PAGE = reply(paste("<html>", url)),
    CUT = reply(paste0("{\"count\": 2, \"request\": \"", url)),
    WORDS = page("observations", replace(rows, "value", query$api_key), 1e5),
    page("observations", rows, 1e5)
  )
}

# Made-up histories. A value is published `lag` days after its period starts, and is raised by 1
# `again` days later. The archive holds nothing from before it `opens`.
fred_archive <- function() {
  history <- function(dates, values, lag, again, opens) {
    rows <- data.frame(
      date = format(dates),
      realtime_start = format(pmax(c(dates + lag, dates + lag + again), as.Date(opens))),
      realtime_end = c(format(dates + lag + again - 1), rep("9999-12-31", length(dates))),
      value = ifelse(is.na(c(values, values)), ".", paste(c(values, values + 1)))
    )
    rows <- rows[rows$realtime_start <= rows$realtime_end, ]
    rows[order(rows$date), ]
  }
  quarters <- seq(as.Date("2000-01-01"), by = "quarter", length.out = 40)
  months <- seq(as.Date("2000-04-01"), by = "month", length.out = 120)
  rates <- 5 + (1:120 * 5) %% 7 / 4
  list(
    GDPC1 = history(quarters, 1000 + 10 * 1:40 + (1:40)^2 %% 11, 120, 30, "2008-01-10"),
    UNRATE = history(months, rates, 35, 30, "2005-01-10"),
    HOLED = history(months, replace(rates, months == "2009-10-01", NA), 35, 30, "2005-01-10"),
    LATE = history(months, rates, 100, 30, "2009-01-10"),
    DAILY = history(as.Date("2004-01-01") + 0:2399, 1:2400, 1, 1, "2004-01-01")
  )
}

# Points the package at a new server until `env` ends, with no key. Returns a function that reads
# its log. The server is also the proxy, so that a request for any other address ends there.
local_fred <- function(env = parent.frame()) {
  for (package in c("callr", "curl", "httpuv", "jsonlite")) testthat::skip_if_not_installed(package)
  ready <- tempfile()
  api <- answer_fred_api
  environment(api) <- globalenv()
  server <- callr::r_bg(serve_fred, list(ready, api, fred_archive()))
  withr::defer(server$kill(), env)
  while (!file.exists(ready) && server$is_alive()) Sys.sleep(0.05)
  address <- paste0("http://127.0.0.1:", readLines(ready))
  withr::local_envvar(
    no_proxy = "127.0.0.1", http_proxy = address, https_proxy = address, FRED_API_KEY = NA,
    .local_envir = env
  )
  withr::local_options(
    regcycle.fred_url = paste0(address, "/fredgraph.csv"),
    regcycle.fred_api_url = paste0(address, "/fred"), regcycle.fred_pause = 0,
    .local_envir = env
  )
  function(id, what = "time") {
    log <- rawToChar(curl::curl_fetch_memory(paste0(address, "/log"))$content)
    log <- utils::read.table(text = log, col.names = c("id", "time", "url"))
    log[[what]][log$id %in% id]
  }
}
