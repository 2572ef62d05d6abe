#' Regions, given the nation
#'
#' With a panel and `pool = TRUE`, [potential_output()] first estimates the nation, and then each
#' region given the nation. Comparing regions shows how they differ, but says nothing about the
#' level of the gap that they share, so nothing flows back from them. `vignette("regions")` goes
#' from a table to a report.
#'
#' @section The model:
#' The nation is the model of one economy. It supplies a cycle, potential output, a natural rate,
#' and a transitory part for each series. In a region:
#' ```
#' cycle        = alpha national cycle + own cycle(rho1, rho2, sigma2_cycle)
#' output       = national potential + own potential + cycle
#'                + beta national transitory + own transitory(sigma2_y)
#' unemployment = national natural rate + own natural rate + theta1 cycle + theta2 lag(cycle)
#'                + delta national transitory + own transitory(sigma2_u)
#' ```
#' The region's gap is its output less both potentials. Its own potential grows at a rate that
#' returns slowly to zero, and its level has small shocks and rare jumps. Its own transitory shocks
#' have outliers, and are larger whenever the nation's are, as in 2020. Employment and indicators
#' have equations like unemployment's, with terms such as `delta[employment]`. With employment, own
#' potential is own trend employment plus own trend productivity. The nation's terms have `unit`
#' `NA` in [tidy()][sampled-methods], and `fit$national` is its whole fit.
#'
#' A region's parameters are drawn given the nation's mean paths. Each draw of its paths is then
#' made given one draw of the nation's. So the interval for its gap carries the nation's
#' uncertainty, and the interval for its gap relative to the nation's mostly does not.
#'
#' @section The nation:
#' | `national` | the nation is |
#' |---|---|
#' | `NULL` | a fit of the units' weighted growth and other series, with any `total` for output |
#' | a fit of one economy | that fit, with all of its history, indicators and beliefs |
#' | a table or `ts` of the gap | the fit of the units' aggregate, made to have exactly that gap |
#'
#' Give your own fit if you can: the gap's level is better known from a long history. It must cover
#' the panel's dates, at the panel's frequency or a higher one. One region with its nation is
#' enough. If the fit runs on beyond the panel, [forecast()][forecast.regcycle_potential] of the
#' regions uses what the nation did then.
#'
#' An official gap is in percent of potential, at any frequency, and must cover the panel's dates.
#' It is taken as exact, so the intervals leave out its uncertainty. If it is annual, a year that
#' the panel covers only in part is not used.
#'
#' Regions that add up may have series that your fit lacks, such as employment. Those then come from
#' the units' aggregate, given your fit's cycle. Other regions need a nation that has their
#' unemployment and employment.
#'
#' [revisions()] fits your nation again at each date, to its own data up to then. It uses an
#' official gap as you gave it, hindsight included.
#'
#' @section Adding up:
#' If the units make up the nation, then in every draw their weighted gap, trend growth and natural
#' rate are the nation's. Each region takes a share of the small difference that would remain. Large
#' and volatile regions take more of the part that is chance, and all share the rest equally. The
#' data stay as they are, and so does a firm belief about a region. Where the regions' series are
#' estimated, their weighted sum follows the nation's series.
#'
#' With `adds_up = NULL`, two or more units add up unless their weighted yearly growth is typically
#' over 0.4 points from that of your nation. A note says what was decided.
#'
#' One set of `weights` serves all series. With shares of output, weighted unemployment is not quite
#' the national rate, and the regions' unemployment gaps take up the difference.
#'
#' @section Late and missing data:
#' Regions may be annual under a quarterly nation, may enter late, and may have output that ends
#' years before their other series. Without `employment`, growth after a region's last figure is no
#' closer than the national rate, and a note says so. With it, the estimates are closer.
#'
#' @section Length of the run:
#' Each region has a warm-up of 200 iterations by default. With `thin = NULL` it then runs at least
#' 1,000, and a quarter more each time that it fails the test of [sampling], up to 64,000. The test
#' covers its parameters and its gap at every date. [diagnose()] shows the gap at its worst date, as
#' `unit_gap`. A volatile region runs on until its gap's Monte Carlo error is 0.05 points, or as
#' near to that as the kept draws allow. A region that does not converge is named in [findings()],
#' and holds up no other.
#'
#' A panel of over 250 units keeps 250 draws a chain unless you give `draws`, and its regions run
#' from 500 to 16,000 iterations, only until they pass the test. Under a future plan, batches of
#' regions go to the workers, and the draws are the same as without one.
#'
#' @section The joint model:
#' `pool = "joint"` estimates a common cycle from the units themselves, together with everything
#' else. A unit's cycle is `alpha` times the common one plus its own, and potential, trend growth
#' and the transitory parts each have a common part. What units share through `alpha` also has a
#' permanent part, which moves their potential and natural rates. The common cycle follows the
#' typical unit, whatever its weight, so **the aggregate gap can be points away from the nation's**,
#' and the fit warns when it is. The model takes no `employment`, and for annual data it is
#' converted to years. Panels that were saved by version 0.5.0 or earlier keep this model.
#'
#' @seealso [components()][trend-cycle] for relative gaps, groups of regions and annual means;
#'   [path_draws()], [comovement()] and [resilience()].
#' @examples
#' # One simulated state, given all the states' sum. The runs are short, and warn of that.
#' model <- cbind(output = 100 * log(gdp), unemployment) ~ date
#' sums <- aggregate(cbind(gdp, unemployment = unemployment / 51) ~ date, sim_states, sum)
#' nation <- suppressWarnings(potential_output(model, sums, draws = 100, thin = 1, seed = 1))
#' texas <- suppressWarnings(potential_output(
#'   model, subset(sim_states, state == "TX"), national = nation, draws = 100, thin = 1, seed = 1
#' ))
#' subset(components(texas, by = "relative"), component == "cycle" & time == max(time))
#' autoplot(texas)
#' @name regions
NULL
