# Words for `thinnings`. The form is that of rodal/intake/vocabulary.yaml.
columns:
  removed_pct:
    title: {en: Removed, es: Extraído}
    headers: [raleo, intensidad, intensidad de raleo, extracción, removido, desbaste, intensidade, aclareo, thinning,
      porcentaje de raleo, porcentaje extraído, porcentaje removido]
    weak_headers: [porcentaje, porcentagem, percent]

tables:
  thinnings:
    sheets: [raleos, desbastes]
