# The numbers of the potential-output model that no argument sets. The code reads their values, and
# ?potential_prior shows the same table.

potential_constant_table <- list(
  output_mad = list(0.65, "Output's standard: the `mad` of growth that gives a multiplier of 1."),
  unemployment_mad = list(0.2, "Unemployment's standard, for its changes over a quarter."),
  employment_mad = list(0.35, "Employment's standard, for its growth over a quarter."),
  least_output = list(0.5, "The least multiplier of `potential_step` and `output_shock`."),
  least_cycle = list(1, "That of the cycle's shock, and of the steps of a region's own growth."),
  least_natural_rate = list(0.2, "That of `natural_rate_step` and `lasting_step`."),
  least_unemployment = list(0.5, "That of `unemployment_shock`."),
  least_employment = list(0.5, "That of `employment_step` and `employment_shock`."),
  least_indicator = list(0.1, "That of an indicator's values, as a share of its sd."),
  unemployment_per_output = list(
    0.6, "Without unemployment, `lasting_step`'s multiplier is this share of output's."
  ),
  change_exponent = list(
    0.8, "Changes persist, so their `mad` grows with this power of the period's length."
  ),
  growth_exponent = list(
    0.63, "That power for one economy's output and employment, over periods longer than a quarter."
  ),
  mean_exponent = list(
    0.07, "Averaging damps one economy's yearly changes, by this power of the quarters in a mean."
  ),
  lag_exponent = list(
    0.3, "For periods longer than a quarter, `theta2`'s mean is divided by `h` to this power."
  ),
  start_sd = list(300, "The sd of a trend's first level, which is too wide to say anything."),
  largest_averaged_jump = list(4, "The largest of the `jump_scales` that annual output keeps."),
  outlier_witness = list(
    10, "The move of another series, in `mad`s, that lets an averaged series have an outlier."
  )
)

potential_constants <- lapply(potential_constant_table, `[[`, 1)

potential_constants_help <- function() {
  rows <- vapply(potential_constant_table, function(x) sprintf("| %s | %s |", x[[1]], x[[2]]), "")
  c("@section Constants:", "No argument sets these.", "", "| value | use |", "|---|---|", rows)
}
