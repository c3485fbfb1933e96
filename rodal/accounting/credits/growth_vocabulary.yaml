# Headers and words for `growth`. The form is described in rodal/intake/vocabulary.yaml.
columns:
  scenario:
    title: {en: Scenario, es: Escenario}
    headers: [cenário]
    filled_once: true
    values:
      project: [proyecto, projeto, con proyecto, com projeto, with project, escenario de proyecto, cenário de projeto, EP]
      baseline: [línea base, linha de base, base, referencia, sin proyecto, sem projeto, without project,
        escenario de línea base, escenario base, LB]
  year:
    headers: [año del proyecto, ano do projeto, project year]
  volume_m3_ha:
    title: {en: Volume, es: Volumen}
    headers: [volumen con corteza, volume com casca, volume over bark, vcc, volumen en pie, standing volume]
  harvest_pct:
    title: {en: Harvest, es: Corta}
    headers: [corte, colheita, cut, clara, raleo, desbaste, extracción, extraído, aprovechamiento, porcentaje de corta,
      intensidad de corta, peso de la clara]

tables:
  growth:
    sheets: [crecimiento, crescimento]
    needs_one_of: [above_ground_t_ha, volume_m3_ha]
    columns:
      stratum: {filled_once: true}
      species: {filled_once: true}
