# Words for `quadrats`. The form is described in rodal/intake/vocabulary.yaml.
columns:
  quadrat_id:
    title: {en: Quadrat, es: Cuadrante}
    headers: [quadrante, quadrado, cuadro, cuadrado, marco]
    weak_headers: [subparcela, subplot]
  pool:
    title: {en: Pool, es: Depósito}
    headers: [reservorio, reservatório, componente, compartimento, compartimiento, depósito de carbono, carbon pool]
    weak_headers: [tipo, type]
    values:
      herb: [herbácea, herbáceas, herbáceo, hierba, hierbas, vegetación herbácea, erva, ervas, herbs, herbaceous]
      aquatic: [acuática, acuáticas, acuático, vegetación acuática, plantas acuáticas, macrófita, macrófitas, aquática,
        aquáticas, aquatic plants]
      aquatic_roots: [raíces acuáticas, raíz acuática, raíces de acuáticas, raíces de macrófitas, raízes aquáticas,
        raízes de macrófitas]
      litter: [hojarasca, mantillo, serapilheira, serrapilheira]
      dead_wood: [madera muerta, madeira morta, deadwood]
  area_m2:
    title: {en: Quadrat area, es: Área del cuadrante}
    headers: [superficie, superficie del cuadrante, área do quadrante, área de la subparcela, tamaño]
  fresh_kg:
    title: {en: Fresh mass, es: Peso fresco}
    headers: [peso fresco total, peso húmedo, peso húmedo total, peso verde, masa fresca, peso fresco en campo, peso úmido,
      peso úmido total, massa fresca, fresh weight, total fresh weight, ph]
    never: [muestra, submuestra, amostra, subamostra, sample]
  sample_fresh_g:
    title: {en: Sample fresh mass, es: Peso fresco de la muestra}
    headers: [peso húmedo de la muestra, peso fresco de la submuestra, peso húmedo de la submuestra, muestra fresca,
      muestra húmeda, submuestra fresca, muestra peso fresco, peso fresco da amostra, peso úmido da amostra,
      amostra fresca, sample fresh weight, phm]
  sample_dry_g:
    title: {en: Sample dry mass, es: Peso seco de la muestra}
    headers: [peso seco de la submuestra, muestra seca, submuestra seca, muestra peso seco, peso seco da amostra,
      amostra seca, sample dry weight, psm]
    weak_headers: [peso seco]
  carbon_pct:
    title: {en: Carbon, es: Carbono}
    headers: [contenido de carbono, contenido de C, teor de carbono, carbon content, porcentaje de carbono, c]

tables:
  quadrats:
    sheets: [cuadrantes, quadrantes]
