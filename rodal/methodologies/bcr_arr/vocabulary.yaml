# Headers and words for this methodology's tables. The form is described in rodal/intake/vocabulary.yaml.
columns:
  crown_cover_pct:
    title: {en: Crown cover, es: Cobertura de copas}
    headers: [cobertura de copa, cobertura de arbustos, cobertura arbustiva, cobertura de copas de arbustos,
      cobertura de copa de arbustos, shrub cover, canopy cover]
    weak_headers: [cobertura, cover]
  planted_per_ha:
    title: {en: Planted, es: Plantados}
    headers: [plantados/ha, plantadas, plantadas/ha, árboles plantados, árboles plantados/ha, sembrados, sembrados/ha,
      árboles sembrados, árboles sembrados/ha, plantados por hectárea, densidad de siembra, densidad de plantación,
      densidad inicial, mudas plantadas, mudas plantadas/ha, árvores plantadas, árvores plantadas/ha, trees planted,
      trees planted/ha, "plantados (árboles/ha)", "plantados (arb/ha)"]
  alive_per_ha:
    title: {en: Alive, es: Vivos}
    headers: [vivos/ha, vivas, vivas/ha, árboles vivos, árboles vivos/ha, vivos por hectárea, sobrevivientes,
      sobrevivientes/ha, supervivientes, sobreviventes, mudas vivas, mudas vivas/ha, árvores vivas, árvores vivas/ha,
      trees alive, trees alive/ha, surviving, "vivos (árboles/ha)", "vivos (arb/ha)"]
  horizon_cm:
    title: {en: Organic horizon, es: Horizonte orgánico}
    headers: [espesor del horizonte orgánico, espesor, horizonte, espessura, espessura do horizonte, thickness]
  carbon_pct:
    title: {en: Carbon, es: Carbono}
    headers: [carbono orgánico, carbono orgánico del suelo, teor de carbono, organic carbon, cos, soc]
    never: [mezclado, mixed, misturado]
  mixed_carbon_pct:
    title: {en: Mixed carbon, es: Carbono mezclado}
    headers: [carbono de la mezcla, carbono misturado]
  clay_pct:
    title: {en: Clay, es: Arcilla}
    headers: [argila, contenido de arcilla, teor de argila]
  saturated:
    title: {en: Saturated, es: Saturado}
    headers: [saturado de agua, saturación de agua, anegado, encharcado, waterlogged]

tables:
  soil_tests:
    sheets: [pruebas de suelo, ensayos de suelo, testes de solo]
  shrubs:
    sheets: [arbustos]
  survival:
    sheets: [supervivencia, sobrevivencia, sobrevivência]
    columns:
      date: {headers: [fecha del conteo, data da contagem]}
  plot_checks:
    sheets: [remediciones, remedición, control de parcelas, remedições]
    needs_one_of: [dbh_cm]
    columns:
      tree_id: {weak_headers: [n, "no", nro, num, número, id]}
  entry_checks:
    sheets: [redigitación, doble digitación, control de digitación, redigitação]
    needs_one_of: [dbh_cm]
    columns:
      tree_id: {weak_headers: [n, "no", nro, num, número, id]}
