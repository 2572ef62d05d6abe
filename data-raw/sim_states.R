# Simulates the output-gap model at the posterior means of Gonzalez-Astudillo (2019), Tables M.2 to
# M.11. No observed series is used. Run from the package's root, with REGCYCLE_SHARED set:
# Rscript data-raw/sim_states.R
published <- utils::read.csv(
  file.path(Sys.getenv("REGCYCLE_SHARED"), "reference", "output-gap-published.csv")
)

# Round numbers for each state's first quarter, in billions of dollars. They only set the weights.
size <- c(
  AK = 45, AL = 180, AR = 100, AZ = 260, CA = 2000, CO = 250, CT = 240, DC = 100, DE = 60,
  FL = 800, GA = 440, HI = 70, IA = 140, ID = 55, IL = 700, IN = 280, KS = 120, KY = 170,
  LA = 240, MA = 400, MD = 300, ME = 55, MI = 450, MN = 280, MO = 260, MS = 100, MT = 35,
  NC = 420, ND = 30, NE = 85, NH = 65, NJ = 520, NM = 85, NV = 140, NY = 1200, OH = 540,
  OK = 140, OR = 160, PA = 600, RI = 50, SC = 170, SD = 35, TN = 260, TX = 1200, UT = 110,
  VA = 420, VT = 25, WA = 340, WI = 260, WV = 65, WY = 35
)
date <- seq(as.Date("2005-01-01"), as.Date("2018-04-01"), by = "quarter")
n <- length(date)

set.seed(2019)

# Periods 0 to n of an autoregression, after a burn-in that leaves it stationary.
autoregression <- function(coefficients, sd) {
  shocks <- stats::rnorm(2000 + n, sd = sd)
  utils::tail(as.vector(stats::filter(shocks, coefficients, "recursive")), n + 1)
}

common_cycle <- autoregression(published$mean[match(c("phi1", "phi2"), published$term)], 1)
output_shock <- stats::rnorm(n)
unemployment_shock <- stats::rnorm(n)
prices <- 1.02^((seq_len(n) - 1) / 4)

simulate_state <- function(state) {
  own <- published[published$unit == state, ]
  p <- as.list(stats::setNames(own$mean, own$term))
  cycle <- p$alpha * common_cycle + autoregression(p$rho, sqrt(p$sigma2_cycle))
  gap <- cycle[-1]
  output <- gap + cumsum(p$mu + p$delta_y * output_shock + stats::rnorm(n, sd = sqrt(p$sigma2_y)))
  unemployment <- p$theta1 * gap + p$theta2 * cycle[-(n + 1)] +
    cumsum(p$delta_u * unemployment_shock + stats::rnorm(n, sd = sqrt(p$sigma2_u)))

  # The model leaves the levels free. Unemployment averages 6%, or more if it would fall below 2%.
  gdp <- 1000 * size[[state]] * exp((output - output[[1]]) / 100)
  level <- max(6 - mean(unemployment), 2 - min(unemployment))
  tibble::tibble(
    date, state,
    gdp = round(gdp, 1),
    nominal_gdp = round(gdp * prices, 1),
    unemployment = round(unemployment + level, 3),
    true_gap = round(gap, 3)
  )
}

sim_states <- do.call(rbind, lapply(names(size), simulate_state))
save(sim_states, file = "data/sim_states.rda", compress = "xz")
