# Ten North Sea wells. Logs: FORCE 2020. Tops: Norwegian Offshore Directorate.
output: ${VELOTIE_OUT:-../out}/troll
logs: ${VELOTIE_DATA:-../../shared}/fields/troll/logs
tops:
  path: ${VELOTIE_DATA:-../../shared}/fields/troll/strat_litho_wellbore.csv
  units: {depth: m}
