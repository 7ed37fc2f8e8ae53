# Seven Browse Basin wells. Geoscience Australia and ConocoPhillips, CC BY 4.0.
output: ${VELOTIE_OUT:-../out}/poseidon
logs: ${VELOTIE_DATA:-../../shared}/fields/poseidon/logs
tops:
  path: ${VELOTIE_DATA:-../../shared}/fields/poseidon/tops
  units: {depth: m}
headers:
  path: ${VELOTIE_DATA:-../../shared}/fields/poseidon/Well_Headers.csv
  units: {depth: m}
surveys: ${VELOTIE_DATA:-../../shared}/fields/poseidon/surveys/*.dev
checkshots: ${VELOTIE_DATA:-../../shared}/fields/poseidon/checkshots
wells:
  Kronos 1: {aliases: [Kronons_1]}
  Poseidon North 1: {aliases: [Poseidon_North]}
  Proteus 1 ST2: {aliases: [Proteus_1]}
  Torosa 1:
    trace: ${VELOTIE_DATA:-../../shared}/fields/poseidon/seismic/Torosa1_seismic_alongwell_0_0.sgy
