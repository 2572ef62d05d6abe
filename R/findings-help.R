# nolint start: line_length_linter. A row of a table cannot be wrapped.

#' What a fit warned or told of
#'
#' Every model checks its data and its estimates. It signals what it finds as a warning or a
#' message, and the fit keeps those findings. `print()` and `summary()` end with them, `glance()`
#' counts the warnings, and `findings()` gives them as a table, also after [saveRDS()]. A fit saved
#' before version 0.6.0 is checked when it is read.
#'
#' **A warning means that some of the numbers may be wrong, even if the fit has converged.** A note
#' says how to read them. The checks are rules of thumb, so a fit that has no findings still needs a
#' look at its plots. [revisions()] and [cross_validate()] check their refits only for convergence.
#'
#' A warning has the class `regcycle_warning_<kind>`, and a note `regcycle_message_<kind>`. The
#' sections below list every kind. Each is a warning unless it is marked as a note.
#'
#' @section How moves are measured:
#' A *move* is a series' change less its drift, or a growth rate less its usual value. The *usual
#' move* is the mean size of the moves, without those over four times that mean. With under 12
#' changes it comes from their median, and with under 4 there is none. A move is *notable* at 5
#' times the usual, *large* at 8 times and *extreme* at 12 times.
#'
#' The filters and the recession models' check for breaks also ask that an extreme move be over 7
#' times the series' usual Hodrick-Prescott cycle, with or without its largest move. That passes
#' over US recessions, wars and most strikes before 2020. They and the check of indicators need 13
#' observations. Only the last 10,000 periods are read.
#'
#' @section Any model's data:
#' | kind | when | what to do |
#' |---|---|---|
#' | `seasonal` | The time of year explains over half of the variance of a series' changes, far beyond chance. | Use seasonally adjusted data. |
#' | `stray_date` | Up to a year of rows at one end of the sample lie over five years from all the others. | Correct the date, or drop its rows. |
#' | `break` | A series makes an extreme move that is no rebound; see Breaks. | Correct the value, or splice the break out of the series. |
#' | `order` | The formula takes a lag or a lead of rows that are not in time order. | Sort the rows, or use [growth_rate()]. |
#' | `formula` | R warned while it computed the formula, as when text became `NA`. That warning keeps its own class. | Check the formula's values. |
#' | `dates` (note) | Fiscal years were dated by the first year in their label. | Give dates, if that is wrong. |
#' | `convergence` | A sampled fit fails the test in [sampling], or the boosted filter's criterion is still falling after 1,000 passes. | Continue the chains with [update()][update.regcycle_fit]. For the filter, lower `lambda`. |
#'
#' @section Breaks:
#' A break is an extreme move that leaves the range of the two years before it by over half of its
#' size. Output must also move by 8%, and beyond 12% a large move is enough. Unemployment must rise
#' by 3 points or fall by 2. Indicators and `total` are checked too. Three kinds of move are taken
#' as real:
#' * a fall in output or a rise in unemployment of under 20 points, if the unit's other series makes
#'   a notable move to match within a period; and an indicator's move beside a notable fall in
#'   output;
#' * a fall in output or a rise in unemployment of under 40 points in 2020, and a move of any
#'   other series in that year;
#' * in the recession models, a fall that is half undone within a year.
#'
#' A filter reports a break only where it does not report `outliers`. A smaller break draws no
#' warning, and neither may one in a very volatile series.
#'
#' @section The filters:
#' | kind | when | what to do |
#' |---|---|---|
#' | `outliers` | An extreme move distorts the cycle in other periods, which `from` and `to` give. A large move within a period of it counts too. See [filter-methods]. | End the sample before the move. For output, use [potential_output()]. |
#' | `left_out` | A unit's series has too few observations for the filter. | Drop it, or give more data. |
#' | `overlap` | In [hp_filter()], series that cover different periods shrink the preliminary correlation by over 5%, and the trends depend on it. | Give `rho`, or fit the periods that have all series. |
#'
#' @section Both gap models:
#' | kind | when | what to do |
#' |---|---|---|
#' | `scale` | A unit's series seem not to be output in 100 logs and then unemployment in percent; see below. | Give `100 * log(gdp)`, and then the rate in percent. |
#' | `gap_size` | The gap is beyond 20% of potential, or in 2020 below -40%. In [potential_output()] each unit's is checked too. | Look for a break in the data. If there is none, do not publish that gap. |
#' | `weights` (note) | A panel has no `weights`. | Give them, unless the units should weigh as the note says. |
#'
#' Output has the wrong `scale` if it
#' * has no trend, as a growth rate has none;
#' * typically moves by over 10 or under 0.05 a quarter, grows by over 15 a year, or passes 5,000;
#' * stays between 0 and 60 without starting near 0, as a rate or a level in trillions does;
#' * is exactly 100 in one period or year in every unit, as an index is; or
#' * does not change at all in over a quarter of the periods, as when it is rounded too coarsely.
#'
#' Unemployment has the wrong `scale` if it is ever negative or above 100, is never above 1, is
#' always above 40, or is rounded to whole numbers that do not change in over a quarter of the
#' periods. A level in the hundreds that is not in logs can pass these checks.
#'
#' @section Potential output:
#' | kind | when | what to do |
#' |---|---|---|
#' | `trend_growth` | Over some five years, trend growth is more than 1.5 points a year from the growth of the fit's own potential output, or 3 points in a region or in one unit of a panel. | Report the growth of potential itself, and look for a break. |
#' | `aggregate` | With `pool = "joint"`, the gap is over 1.5 points from that of the aggregate, fitted as one economy in a short run, in the last period; or over 1 point (root mean square) in all. | Use `pool = TRUE`. |
#' | `national` | Over eight years or more, the yearly growth of `national` correlates at under 0.1 with the data's. Or, for more than about five units, it is typically over 0.8 points from theirs, and over three quarters as far as they are from each other. Or an official gap correlates at under 0.5 with the aggregate's, or is under a tenth as large. Or your fit of the nation has warnings. Or the nation is the units' aggregate, and in some period only units with under half of the weight have output. | Give these regions' own nation, and read its findings. |
#' | `adds_up` | As a note: whether the units are taken to make up `national`. As a warning: you gave `adds_up = TRUE`, but their yearly growth is typically over 0.8 points from its own. | Give `adds_up`, or add the rest of the country as a unit. |
#' | `drift` | Over five years or more, an indicator's straight-line trend moves by over three times what `indicator_step` leads the model to expect. | Give a ratio or a growth rate, or leave the indicator out. |
#' | `total` | `total` has the wrong scale, or its yearly growth is typically over 0.5 points from the units'. Or a pooled panel of annual output has no `total` although another series collapses, or one that lacks a year or more of its sample. | Give the whole economy's output in 100 logs, and units that make it up. |
#' | `short_sample` (note) | Output, or that of `national`, covers under 20 years. No belief about half of the weight or more has an `sd` of at most 2 for the gap, or 1 for the natural rate. | Use a longer sample, or state a belief in [potential_prior()]. |
#' | `unpooled` (note) | A panel has `pool = FALSE`, so the aggregate's intervals are too narrow. | Pool the units, or fit their sum. |
#' | `output_frequency` (note) | Output has or repeats one value a year or a quarter, in a finer table. | Give `output_frequency`. |
#' | `frequencies` (note) | Another series does. | Name it in `frequencies`. |
#' | `year_start` | An annual series has all its figures in one row of the year, neither the first nor the last, and `year_start` was not given. As a note: it was given, but no series is less frequent than the table. | Give the first month of its years, which is 1 for calendar years. |
#' | `partial_year` (note) | A year's figure is left out, because the table covers only part of that year. | Add the year's other rows, which may hold `NA`. |
#' | `extrapolated` (note) | A region's output ends a year or more before the sample does, and it has no `employment`. | Do not rank units by their later growth. |
#'
#' @section The paper's output gap:
#' For the four warnings, the remedy is [potential_output()]. They are skipped when the data have
#' the wrong scale. `takeover` and `trend` are checked on all the draws, and on each mode that holds
#' a quarter of them.
#'
#' | kind | when |
#' |---|---|
#' | `outliers` | With constant volatility, the aggregate or most units make a notable move that differs from the one before or after by an extreme amount. Both exceed 2% of output, or 1 point of unemployment. |
#' | `takeover` | The units with the largest loadings, which make up half of the sum of `alpha^2`, have under 10% of the weight and load over three times as much as the aggregate. |
#' | `trend` | Over half a year to two years, aggregate output falls by 2% or more and is 3 robust standard deviations short of its usual growth, but the gap falls by less than half as much. |
#' | `volatility` | The national model has `volatility = "outliers"`, which can turn a slump into a boom. |
#' | `modes` (note) | No mode holds 80% of the draws. `summary()` describes each. |
#'
#' `scale` is also given if a unit's output falls steadily, which the prior for `mu` rules out. The
#' remedy is then `gap_prior(mu = c(lower = -Inf))`.
#'
#' @section The recession models:
#' A Markov-switching model always splits growth into a lower and a higher regime, whether or not
#' the lower is a recession. No official dates enter these checks. An episode is as in [episodes()].
#' A shared regime's growth is the mean over its units, and its extreme moves are the median unit's.
#' Data with no frequency are taken as quarterly.
#'
#' | kind | when | what to do |
#' |---|---|---|
#' | `scale` | A unit's data look like levels or, with a constant trend, like fractions. | Give growth in percent a year, as from [growth_rate()]. |
#' | `era` | An episode lasts over ten years, or over five and is not a slump. Or growth is healthy in an episode of two years or more, or in all episodes together. | Use `trend = "drifting"`. If the warning remains, read those episodes as slowdowns. |
#' | `extremes` | Periods with a notable move account for over half of the variation that the regimes explain, and some extreme move is notably far from its fitted value. | Use `trend = "drifting"`, or end the sample earlier. |
#' | `undated` | With a drifting trend, growth makes an extreme fall but expansion is the likelier regime. | Date it with [turning_points()] and a `threshold`. |
#' | `noise` | The probabilities' sharpness is below 0.1, or growth shows no persistence. | The dates may be right, but noise gives such episodes too. Try a longer sample, a panel, or `trend = "drifting"`. |
#' | `unidentified` | The 90% interval of the probability that a recession goes on for another period is over 0.8 wide. | The same. |
#' | `empty_cluster` | A cluster has no episode, or no unit that is probably a member. | Fit fewer `clusters`; [cross_validate()] compares the choices. |
#' | `modes` | A fifth of the draws give a cluster plainly different members, or only one chain's search found the best mode. | Try a longer `warmup`, or another number of `clusters`. |
#' | `odd_cluster` (note) | With a drifting trend, a cluster holds half of the units or more, or none of its episodes lasts over half a year. | Compare with `clusters = 0`, or with one cluster fewer. |
#' | `unused` | The prior sets a value that this `trend` does not use. It is a note if `membership` names no column of `covariates`. | See [regime_prior()]. |
#' | `standardised` (note) | A covariate has negative values, so it is standardised and not divided by its mean. | Read its coefficient as per standard deviation. |
#'
#' In a *slump*, such as Spain's of 2008-2013, mean growth is negative and so is growth in over a
#' third of the periods. *Healthy* growth is over half of the same units' mean growth, which must be
#' positive, and is negative in under a third of the periods.
#'
#' The *sharpness* of the probabilities \eqn{p_t} of being out of expansion is
#' \eqn{1 - \overline{p (1 - p)} / (\bar p (1 - \bar p))}. It is 0 if they never move, and 1 if each
#' is 0 or 1. *Persistence* is a one-sided test at 1% of growth's rank autocorrelations up to a
#' year. Its absence is excused if sharpness is at least 0.5 and, unless the data are annual, the
#' probabilities have a first autocorrelation of at least 0.25.
#'
#' [recession_regimes()] checks each unit. Among dozens of separate fits some are always poor: in
#' Hamilton and Owyang's 48 states, North Dakota is "in recession" for 28 years. So with over 30
#' units, a finding about the regimes of under a third of them is a note.
#'
#' @param fit A fit from any of the package's models.
#' @return A tibble with a row for each finding, and none if there is none:
#' * `kind`: the end of the condition's class.
#' * `severity`: `"warning"` or `"note"`.
#' * `unit`, `series`: what it is about. They are `NA` for the aggregate, or for what holds in all.
#' * `from`, `to`: the first and last periods that it is about, or `NA`.
#' * `message`, `remedy`: what was found, and what to do about it, as plain text.
#'
#' Rows of one kind, such as one for each of many units, are signalled and printed together.
#' @examples
#' fit <- suppressWarnings(hp_filter(100 * log(gdp) ~ date, us_macro))
#' findings(fit)
#' glance(fit)$warnings
#'
#' # Output that is not multiplied by 100
#' us <- subset(us_macro, date >= "1995-01-01")
#' suppressWarnings(potential_output(cbind(output = log(gdp), unemployment) ~ date, us, seed = 1))
#' @name findings
#' @aliases recession-warnings
NULL
# nolint end
