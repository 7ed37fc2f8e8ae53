# Fourteen wellbores. Equinor and the Volve licence partners, Equinor Open Data Licence.
output: ${VELOTIE_OUT:-../out}/volve
logs: ${VELOTIE_DATA:-../../shared}/fields/volve/logs
tops:
  path: ${VELOTIE_DATA:-../../shared}/fields/volve/tops/Well_picks_Volve_v1.dat
  units: {depth: m}
surveys:
  path: ${VELOTIE_DATA:-../../shared}/fields/volve/surveys
  units: {depth: m}
checkshots:
  path: ${VELOTIE_DATA:-../../shared}/fields/volve/checkshots
  units: {depth: m}
seismic: ${VELOTIE_DATA:-../../shared}/fields/volve/seismic/volve10r12-full-twt-arb.sgy
wells:
  15/9-19 A:
    logs:
      - ${VELOTIE_DATA:-../../shared}/fields/volve/logs/15_9-19.csv
      - ${VELOTIE_DATA:-../../shared}/fields/volve/core/15_9-19_A_CPI.las
    core:
      path: ${VELOTIE_DATA:-../../shared}/fields/volve/core/15_9-19A-CORE.csv
      units: {depth: m}
    # The cored interval, with the operator's Rw but not the operator's porosity.
    thin_beds: {rw: 0.019, top: 3820, base: 4005, use_interpreted: false}
    trace: ${VELOTIE_DATA:-../../shared}/fields/volve/seismic/volve_5_9_19A_Seismic_0_0.sgy
    gather: ${VELOTIE_DATA:-../../shared}/fields/volve/seismic/volve_15_9_19A_gather.sgy
