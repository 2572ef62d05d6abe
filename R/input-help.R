#' The data that the models accept
#'
#' Every model takes a formula `response ~ time | unit` with a long data frame, tibble, data.table,
#' tsibble or pdata.frame in any row order, or else a `ts`, `mts`, `zoo`, `xts` or plm's `pseries`.
#' Each form gives the same result. Without `data`, a formula's variables are found as in [lm()].
#'
#' Units are sorted by their labels, whatever the order of the rows, columns or factor levels. Only
#' `augment()`, `fitted()` and `residuals()` follow the input: its rows, or for a time series its
#' rows within its columns. A list of series that disagree on the columns' order counts as sorted.
#' Two keys make one unit as `| paste(state, sector)`.
#'
#' @section Time:
#' | kind | examples |
#' |---|---|
#' | `Date` | any day of the period |
#' | `POSIXct` | the day in its own time zone; in UTC, if every time is midnight there |
#' | zoo's classes | `yearqtr`, `yearmon` |
#' | tsibble's classes | `yearquarter`, `yearmonth`, `yearweek` |
#' | Stata's dates, read by haven | formats `%td`, `%tw`, `%tm`, `%tq`, `%th`, `%ty` |
#' | numbers | `2005`, `2005.25`, `20052` (a quarter), `200504`, `20050401` |
#' | fiscal years, dated by the first year named | `2004-05`, `2004/2005`, `FY2005` |
#' | quarters and halves | `2005Q1`, `2005:q1`, `2005-Q1`, `Q1 2005`, `1Q2005`, `2005T1`, `2005H1` |
#' | months | `2005M01`, `2005-01`, `01/2005`, `Jan 2005`, `January 2005` |
#' | days | `2005-04-01`, `01.04.2005`, `04/01/2005`, `1 Apr 2005`, `April 1, 2005` |
#'
#' Text may be a factor. Month names may be in English or in another major European language, and
#' years have four digits. Whether the day or the month comes first is settled from the whole
#' column: one reading must be impossible, or leave its calendar at least three times as sparse as
#' the other does. Otherwise the dates are refused.
#'
#' The frequency is inferred from the spacing: annual, half-yearly, quarterly, monthly, weekly (52
#' periods a year), business-daily (260) or daily (365). Results date each period by its first day,
#' and years, halves and quarters are those of the calendar. A `ts` of any other frequency, or one
#' that does not start in a four-digit year, keeps its own numbers as times.
#'
#' Weeks keep the dates given, except that one moved by a holiday takes its usual weekday's date.
#' Two thirds of the dates must fall on that weekday. Stata's weeks start anew on each 1 January.
#'
#' An absent row is a missing period, like `NA`. It never shifts later dates.
#'
#' @section Lags and differences:
#' Code in a formula sees whole columns in the order of the rows, even in a grouped table. So a lag,
#' lead, difference, running sum or moving average is refused if it runs from one unit into another,
#' or along rows that are not in time order. So is [stats::lag()] of a column, which moves no value.
#' A lead along rows that run newest first reads the past, and draws a warning of class
#' `regcycle_warning_order`.
#'
#' Use [growth_rate()], or make the column first. A lag that is taken by unit is accepted, as with
#' [ave()] or with plm's `lag()` and `diff()` on a pdata.frame.
#'
#' To find out, code other than plain arithmetic is run several times on rearranged rows. That does
#' not catch a lag over an absent row, missing values that are filled in from another unit, a lag
#' that seldom changes the result, or code that sorts the rows itself and then runs across units.
#'
#' @section Labelled data:
#' In columns read by haven, declared missing values (`na_values`, `na_range`) and tagged `NA`s are
#' missing, before any arithmetic in the formula. Units are named by their value labels, unless two
#' share one; `weights` and `covariates` may name them by label or by code. Other labelled columns
#' count as their numbers, so make a factor of a category with `haven::as_factor()`.
#'
#' @section What is refused:
#' Each of these is an error of class `regcycle_error_input` that names the first offenders:
#' * two rows for one unit and period, or a row without a date or unit;
#' * dates that lost their class, as in [ifelse()], and would pass for years;
#' * a `yearquarter` whose fiscal quarters straddle those of the calendar;
#' * two unit keys, as in `| state + sector`;
#' * `Inf` or `NaN`, as from the log of zero, and text in a numeric column;
#' * mixed frequencies: on a finer calendar, rows that are a year apart four times running, or a
#'   quarter, month or week apart eight times running, or so for most of a unit. Only
#'   [potential_output()] takes series that are less frequent than the rest, with `frequencies`;
#' * in a sampled model, a unit whose values are all missing or constant;
#' * weights that are negative, infinite, all zero or wholly missing for a unit, and a unit without
#'   covariates.
#'
#' See [sampling] for the limits on size.
#'
#' @section Seasonal data:
#' The models need seasonally adjusted data. They warn, with class `regcycle_warning_seasonal`, when
#' the time of year explains more than half the variance of a series' changes, far beyond chance.
#' Milder seasonality passes unnoticed.
#'
#' @seealso [read_series()], and `vignette("your-data", "regcycle")`.
#' @name input
NULL
