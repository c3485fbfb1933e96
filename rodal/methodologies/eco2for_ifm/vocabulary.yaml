# Headers and words for this methodology's tables. The form is described in rodal/intake/vocabulary.yaml.
columns:
  volume_m3:
    title: {en: Volume, es: Volumen}
    headers: [volumen cortado, volumen extraído, volumen de corta, volumen aprovechado, volume colhido, volume cortado,
      volume extraído, volume cut, harvested volume]
  pillar:
    title: {en: Pillar, es: Pilar}
    filled_once: true
    values:
      diversity: [diversidad, biodiversidad, diversidade, biodiversidade, biodiversity]
      structure: [estructura, estrutura]
      landscape: [paisaje, paisagem]
      certification: [certificación, certificação]
      protection: [protección, proteção]
  indicator:
    title: {en: Indicator, es: Indicador}
  score:
    title: {en: Score, es: Puntuación}
    headers: [pontuação, puntos, pontos, puntaje, points]
    weak_headers: [valor, value]

tables:
  harvests:
    sheets: [cortas, aprovechamientos, colheitas]
    columns:
      date: {headers: [fecha de corta, data de corte, data de colheita, harvest date]}
  biodiversity:
    sheets: [biodiversidad, biodiversidade]
