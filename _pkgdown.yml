destination: site

template:
  bootstrap: 5

articles:
  - title: Guides
    navbar: ~
    contents:
      - regcycle
      - which-method
      - potential-output
      - regions
      - your-data
      - real-time
      - hp-filter
      - output-gap
      - recession-clusters

reference:
  - title: Potential output
    contents:
      - potential_output
      - regions
      - potential_prior
      - potential-methods
      - growth_sources
      - path_draws
      - okun.regcycle_potential
      - forecast.regcycle_potential
      - simulate.regcycle_potential
  - title: HP filter
    contents:
      - hp_filter
      - hp_lambda
      - hp-methods
      - cycle_covariance
      - okun.regcycle_hp
      - forecast.regcycle_hp
      - simulate.regcycle_hp
  - title: Other filters
    contents:
      - hamilton_filter
      - bandpass_filter
      - boosted_hp_filter
      - filter-methods
  - title: Output gap
    contents:
      - output_gap
      - gap_prior
      - gap-methods
      - okun.regcycle_gap
      - forecast.regcycle_gap
      - simulate.regcycle_gap
  - title: Recessions
    contents:
      - recession_clusters
      - recession_regimes
      - drifting-trend
      - regime_prior
      - regimes
      - components.regcycle_recession
      - cluster_membership
      - transitions
      - cross_validate
      - recession-methods
      - forecast.regcycle_recession
      - turning_points
  - title: Across the models
    contents:
      - findings
      - trend-cycle
      - okun
      - variance_shares
      - impulse_response
      - volatility_scales
      - comovement
      - resilience
      - revisions
      - summary.regcycle_revisions
      - compare_fits
      - summary.regcycle_comparison
      - update.regcycle_fit
      - predict.regcycle_fit
      - as.data.frame.regcycle_fit
      - sampling
      - sampled-methods
      - as_draws_rvars.regcycle_sampled
      - diagnose
  - title: Plots
    contents:
      - plots
      - starts_with("autoplot.")
  - title: Getting data in
    contents:
      - input
      - read_series
      - fred_series
      - fred_vintages
      - to_frequency
      - join_series
      - growth_rate
      - us_state_code
  - title: Bundled data
    contents:
      - us_macro
      - us_sectors
      - us_recessions
      - sim_states
