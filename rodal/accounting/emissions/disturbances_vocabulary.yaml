# Words for `disturbances`. The form is that of rodal/intake/vocabulary.yaml.
columns:
  kind:
    title: {en: Kind, es: Tipo}
    headers: [type, cause, causa, evento, event, tipo de evento, tipo de perturbación, tipo de daño, perturbación,
      siniestro, tipo de distúrbio]
    values:
      fire: [incendio, incendios, incendio forestal, fuego, quema, fogo, queimada, wildfire, forest fire]
      wind: [viento, vientos, vendaval, huracán, tormenta, temporal, vento, ventania, windthrow, storm, hurricane]
      flood: [inundación, inundaciones, crecida, inundação, enchente, flooding]
      drought: [sequía, seca, estiagem]
      pest: [plaga, plagas, enfermedad, praga, pragas, doença, pests, disease]
      illegal_cut: [tala ilegal, corta ilegal, robo de madera, corte ilegal, illegal logging, illegal cutting]
      other: [otra, otro, otros, otras, outro, outra]
  loss_pct:
    title: {en: Loss, es: Pérdida}
    headers: [perda, daño, dano, damage, mortalidad, mortalidade, mortality, severidad, severity, porcentaje de pérdida]
  response:
    title: {en: Response, es: Respuesta}
    headers: [medidas, medidas tomadas, acción, acciones, resposta, action, action taken]

tables:
  disturbances:
    sheets: [perturbaciones, disturbios, siniestros, daños]
    columns:
      area_ha: {headers: [área afectada, superficie afectada, área afetada, affected area, área dañada]}
