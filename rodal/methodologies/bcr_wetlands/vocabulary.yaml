# Headers and words for this methodology's tables. The form is described in rodal/intake/vocabulary.yaml.
columns:
  carbon_pct:
    title: {en: Carbon, es: Carbono}
    headers: [contenido de carbono, contenido de C, teor de carbono, carbon content, porcentaje de carbono, c]
  core_id:
    title: {en: Core, es: Cajuela}
    headers: [núcleo, calicata, barreno, testigo, perfil, trincheira, testemunho, pit]
    weak_headers: [muestra, repetición, réplica, punto, amostra, repetição, ponto, sample]
  top_cm:
    title: {en: Top, es: Desde}
    headers: [profundidad inicial, profundidad superior, profundidad desde, prof inicial, límite superior, tope, topo,
      profundidade inicial, profundidade superior, top depth, depth from]
    weak_headers: [from, superior, inicio]
  bottom_cm:
    title: {en: Bottom, es: Hasta}
    headers: [profundidad final, profundidad inferior, profundidad hasta, prof final, límite inferior, fondo, base, até,
      profundidade final, profundidade inferior, bottom depth, depth to]
    weak_headers: [to, inferior, fin]
  organic_matter_pct:
    title: {en: Organic matter, es: Materia orgánica}
    headers: [mo, mos, materia orgánica del suelo, matéria orgânica do solo, soil organic matter, som, om]
  bulk_density_g_cm3:
    title: {en: Bulk density, es: Densidad aparente}
    headers: [densidade aparente, densidade do solo, densidad del suelo, dens aparente, dap, bd]
    # The usual `DA` is a filler word, so such a header is known by its unit alone.
    weak_headers: [densidad, densidade, density, g/cm3]
  dry_g:
    title: {en: Dry soil, es: Peso seco}
    headers: [suelo seco, masa seca, peso seco del suelo, peso del suelo seco, massa seca, solo seco, dry mass, dry weight]
  cylinder_radius_cm:
    title: {en: Cylinder radius, es: Radio del cilindro}
    headers: [radio, raio, raio do cilindro, raio do anel, radius]
  cylinder_height_cm:
    title: {en: Cylinder height, es: Altura del cilindro}
    headers: [alto del cilindro, altura do anel]
    weak_headers: [altura, height]
  sand_pct:
    title: {en: Sand, es: Arena}
    headers: [areia, contenido de arena, porcentaje de arena, teor de areia]
  zone:
    title: {en: Zone, es: Zona}
    headers: [ámbito]
    filled_once: true
    values:
      project: [proyecto, área del proyecto, área de proyecto, projeto, área do projeto, project area]
      leakage_belt: [área de fugas, cinturón de fugas, zona de fugas, fugas, fuga, cinturón, cinturão de vazamento,
        área de vazamento, vazamento, belt, leakage]
      reference_region: [región de referencia, área de referencia, zona de referencia, referencia, região de referência,
        reference]
  from_class:
    title: {en: From class, es: Clase inicial}
    headers: [cobertura inicial, clase de origen, cobertura de origen, clase t1, cobertura t1, de clase, classe inicial,
      classe de origem]
    weak_headers: [desde, origen, origem, from, t1]
    filled_once: true
  to_class:
    title: {en: To class, es: Clase final}
    headers: [cobertura final, clase de destino, cobertura de destino, clase t2, cobertura t2, classe final,
      classe de destino]
    weak_headers: [hasta, hacia, destino, para, to, t2]
  tco2e:
    title: {en: Emissions, es: Emisiones}
    headers: [emissões, t CO2e, tCO2eq, t CO2 eq, CO2e, toneladas de CO2e]
  from_driver:
    title: {en: From driver, es: Motor de origen}
    headers: [motor que influye, motor influyente, vetor de origem, motor de origem]
    weak_headers: [desde, origen, origem, motor, driver, from]
    filled_once: true
  to_driver:
    title: {en: To driver, es: Motor de destino}
    headers: [motor influido, motor dependiente, sobre motor, vetor de destino]
    weak_headers: [sobre, hacia, destino, para, to]
  score:
    title: {en: Score, es: Calificación}
    headers: [puntaje, puntuación, pontuação, influencia, influence]
    weak_headers: [valor, value]
  activity_id:
    title: {en: Activity id, es: Id de la actividad}
    headers: [id, código, código de la actividad, id da atividade, código da atividade]
  description:
    title: {en: Description, es: Descripción}
    headers: [descrição, descripción de la actividad]
    weak_headers: [actividad, atividade, activity, nombre, nome, name]
  effect:
    title: {en: Effect on emissions, es: Efecto en las emisiones}
    headers: [efecto, efecto sobre las emisiones, relación con las emisiones, efeito, efeito nas emissões]
  responsible:
    title: {en: Who, es: Responsable}
    headers: [responsables, quién, actores, responsável, quem]
  schedule:
    title: {en: When, es: Cronograma}
    headers: [cuándo, plazo, quando, prazo]
    weak_headers: [fecha, periodo, data, date]
  indicator:
    title: {en: Indicator, es: Indicador}
    headers: [indicadores]
  target:
    title: {en: Target, es: Meta}
    headers: [metas, objetivo, goal]

tables:
  soils:
    sheets: [suelos, suelo, solos, solo]
    needs_one_of: [carbon_pct, organic_matter_pct]
    columns:
      core_id: {filled_once: true}
      carbon_pct:
        headers: [carbono orgánico, carbono orgánico del suelo, carbono orgânico do solo, organic carbon, cos, co, soc]
  cover_losses:
    sheets: [pérdidas, pérdidas de cobertura, perdas, perdas de cobertura]
    columns:
      year: {filled_once: true}
      area_ha:
        headers: [área perdida, superficie perdida, pérdida, perda, área transformada, area lost, loss]
        weak_headers: [ha, hectáreas]
  land_cover:
    sheets: [coberturas, matriz de cambio, matriz de cambios, matriz de transição]
    columns:
      area_ha: {weak_headers: [ha, hectáreas]}
  other_emissions:
    sheets: [otras emisiones, outras emissões]
  drivers:
    sheets: [motores, motores de transformación, micmac, vetores]
  activities:
    sheets: [actividades, atividades]
    needs_one_of: [effect, responsible, schedule, indicator, target]
