# What the potential-output model asks of its data.

# The panel with the `indicators` after its one or two `responses`.
read_potential <- function(x, data, weights = NULL, settings = NULL, call) {
  panel <- as_panel(x, data, weights, call = call)
  panel$responses <- panel$responses %||% length(panel$series)
  own <- seq_len(panel$responses)
  panel$values <- panel$values[, , own, drop = FALSE]
  panel$series <- panel$series[own]
  if (panel$responses > 2) {
    stop_input(
      c(
        "The model takes output, or output and then unemployment, not {panel$responses} series.",
        i = "Name further series in {.arg indicators}."
      ),
      call = call
    )
  }
  if (is.null(settings$indicators)) panel else add_indicators(panel, settings$indicators, call)
}

check_potential_panel <- function(panel, early, call) {
  check_panel_varies(panel, call, early)
}
