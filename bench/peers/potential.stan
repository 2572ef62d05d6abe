// The potential-output model, for one economy or a pooled panel, with the outlier scales summed out.
// The parameters are each unit's whole cycle and trends, which the data pin down. Were they its own
// parts, every common path would lie on a narrow ridge against all of them.
functions {
  // `z` are standardised shocks, and `mix` has a column each for scales and their probabilities.
  real mixture(vector z, matrix mix) {
    return sum(log(exp(square(z) * (-0.5 * inv_square(mix[, 1]))') * (mix[, 2] ./ mix[, 1])));
  }
  // The same where a row of `z` shares a second scale. `layers` has a row for each distinct product
  // of the two: the product, and then its probability given each shared scale.
  real layered(matrix z, matrix layers, matrix mix) {
    int n = cols(z);
    int k = rows(mix);
    matrix[rows(z) * n, k] logs = log(
      exp(square(to_vector(z')) * (-0.5 * inv_square(layers[, 1]))')
      * diag_pre_multiply(inv(layers[, 1]), layers[, 2:]));
    real total = 0;
    for (s in 1:rows(z))
      total += log_sum_exp(rep_row_vector(1, n) * block(logs, (s - 1) * n + 1, 1, n, k)
                           + log(mix[, 2])');
    return total;
  }
  // A stationary AR(2), from the period before the sample.
  real ar2(vector c, real phi1, real phi2, real variance, matrix mix) {
    int t = rows(c) - 1;
    real r = phi1 / (1 - phi2);
    real second = variance / (1 - square(phi2));
    vector[t - 1] z = (c[3:] - phi1 * c[2:t] - phi2 * c[:t - 1]) / sqrt(variance);
    return normal_lpdf(c[1] | 0, sqrt(second / (1 - square(r))))
      + normal_lpdf(c[2] | r * c[1], sqrt(second)) - 0.5 * (t - 1) * log(variance)
      + (rows(mix) > 1 ? mixture(z, mix) : -0.5 * dot_self(z));
  }
  // A stationary AR(1)'s density but for that of its standardised shocks, and then those shocks.
  real ar1_rest(vector x, real rho, real variance) {
    return -0.5 * (square(x[1]) * (1 - square(rho)) / variance + rows(x) * log(variance));
  }
  vector ar1_shocks(vector x, real rho, real variance) {
    return (x[2:] - rho * x[:rows(x) - 1]) / sqrt(variance);
  }
  real walk(vector x, real start, real start_sd, real step) {
    return normal_lpdf(x[1] | start, start_sd) + normal_lpdf(x[2:] | x[:rows(x) - 1], step);
  }
}
data {
  int n;
  int t;
  int pooled;
  vector[t] y[n];
  vector[t] u[n];
  // Unemployment may start this many periods late.
  int late;
  vector[n] weights;
  // The mean and sd of phi1, phi2, theta1, theta2 and alpha; then of the common phi1 and phi2.
  vector[2] normals[7];
  // The inverse gammas' scales for the cycle, output and unemployment, with a shape of 3.
  vector[n] scales[3];
  vector[2] common_scales;
  // The sds of the steps in growth and the two levels, and growth's mean and sd at the start.
  vector[n] steps[3];
  vector[2] start;
  // The same for common growth, potential and the lasting part; then unemployment's common shock.
  vector[4] common_steps;
  vector[2] common_start;
  vector[2] persistence;
  vector[2] bounds;
  int sizes[4];
  matrix[sizes[1], 2] cycle_mix;
  matrix[sizes[2], 2] jump_mix;
  matrix[sizes[3], 2] noise_mix;
  matrix[sizes[4], sizes[3] + 1] layers;
}
parameters {
  vector<upper=bounds[1]>[n + pooled] phi_sum;
  vector<lower=-1, upper=1>[n + pooled] phi2;
  vector<lower=0>[n + pooled] sigma2_cycle;
  vector<lower=0>[n + pooled] sigma2_y;
  vector<lower=0>[n] sigma2_u;
  vector<upper=bounds[2]>[n] okun;
  vector[n] theta2;
  vector[n * pooled] alpha;
  vector[t + 1] cycle[n + pooled];
  vector[t] growth[n + pooled];
  vector[t] unit_gap[n];
  vector[t] natural_rate[n];
  vector[late] early_u[n];
  vector[(t + 1) * pooled] lasting;
  vector[t * pooled] common_potential;
  vector[t] common_noise[2 * pooled];
}
transformed parameters {
  vector[n + pooled] phi1 = phi_sum - phi2;
  vector[n] theta1 = okun - theta2;
}
model {
  matrix[t - 1, n] z[2];
  for (i in 1:n) {
    vector[t + 1] own_cycle = cycle[i];
    vector[t] own_growth = growth[i];
    vector[t] level[2] = {y[i] - unit_gap[i], natural_rate[i]};
    vector[t] noise[2] = {
      unit_gap[i] - cycle[i, 2:],
      append_row(early_u[i], u[i, late + 1:]) - natural_rate[i] - theta1[i] * cycle[i, 2:]
      - theta2[i] * cycle[i, :t]
    };
    real variances[2] = {sigma2_y[i], sigma2_u[i]};
    if (pooled) {
      own_cycle -= alpha[i] * cycle[n + 1];
      own_growth -= growth[n + 1];
      level[1] -= alpha[i] * lasting[2:] + common_potential;
      level[2] -= alpha[i] * theta1[i] * lasting[2:] + alpha[i] * theta2[i] * lasting[:t];
      for (k in 1:2) noise[k] -= common_noise[k];
    }
    target += ar2(own_cycle, phi1[i], phi2[i], sigma2_cycle[i], pooled ? [[1, 1]] : cycle_mix)
      + walk(own_growth, start[1], start[2], steps[1, i])
      + mixture((level[1, 2:] - level[1, :t - 1] - own_growth[2:]) / steps[2, i], jump_mix)
      + normal_lpdf(level[1, 1] | y[i, 1], 300) + walk(level[2], u[i, late + 1], 300, steps[3, i]);
    for (k in 1:2) {
      target += ar1_rest(noise[k], persistence[k], variances[k]);
      z[k, , i] = ar1_shocks(noise[k], persistence[k], variances[k]);
    }
  }
  for (k in 1:2)
    target += pooled ? layered(z[k], layers, noise_mix) : mixture(z[k, , 1], noise_mix);
  phi1[:n] ~ normal(normals[1, 1], normals[1, 2]);
  phi2[:n] ~ normal(normals[2, 1], normals[2, 2]);
  theta1 ~ normal(normals[3, 1], normals[3, 2]);
  theta2 ~ normal(normals[4, 1], normals[4, 2]);
  sigma2_cycle[:n] ~ inv_gamma(3, scales[1]);
  sigma2_y[:n] ~ inv_gamma(3, scales[2]);
  sigma2_u ~ inv_gamma(3, scales[3]);
  if (pooled) {
    real variances[2] = {sigma2_y[n + 1], square(common_steps[4])};
    alpha ~ normal(normals[5, 1], normals[5, 2]);
    phi1[n + 1] ~ normal(normals[6, 1], normals[6, 2]);
    phi2[n + 1] ~ normal(normals[7, 1], normals[7, 2]);
    sigma2_cycle[n + 1] ~ inv_gamma(3, common_scales[1]);
    sigma2_y[n + 1] ~ inv_gamma(3, common_scales[2]);
    common_potential[1] ~ normal(growth[n + 1, 1], sqrt(2) * common_steps[2]);
    common_potential[2:] ~ normal(common_potential[:t - 1] + growth[n + 1, 2:], common_steps[2]);
    target += ar2(cycle[n + 1], phi1[n + 1], phi2[n + 1], sigma2_cycle[n + 1], cycle_mix)
      + walk(growth[n + 1], common_start[1], common_start[2], common_steps[1])
      + walk(lasting, 0, common_steps[3], common_steps[3]);
    for (k in 1:2)
      target += ar1_rest(common_noise[k], persistence[k], variances[k])
        + mixture(ar1_shocks(common_noise[k], persistence[k], variances[k]), noise_mix);
  }
}
generated quantities {
  vector[t] gap = rep_vector(0, t);
  for (i in 1:n) gap += weights[i] * unit_gap[i];
}
