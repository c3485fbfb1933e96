# The words that people type for Rodal's tables, in Spanish, Portuguese and English.
#
# A table's own file (TableSpec.vocabulary) has the same form, and adds to this one. Every key is optional.
#
#   columns:                        # applies to each table that has a column of this name
#     litres:
#       title: {en: Litres, es: Litros}   # heads the column in templates, and is read too
#       headers: [cantidad, consumo]      # without the unit: `Consumo (gal)` is read and converted
#       weak_headers: [total]             # taken only where none of `headers` is found
#       never: [precio]                   # a header with one of these words is something else
#       qualifiers: [gastado]             # may be added to a header, which is then taken only as a last resort
#       hints: [litros]                   # an unread header with one of these words gets a warning, if the
#                                         # column is absent or only loosely named
#       values: {diesel: [diésel, gasoil]}    # synonyms of each choice; Spanish templates offer the first
#       needs_unit: [total]               # these headers count only with a unit after them
#       zero_is_blank: true
#       filled_once: true                 # may be typed on the first row of its group alone
#   tables:
#     fuel:
#       sheets: [combustible]             # names of a sheet that holds this table
#       needs_one_of: [litres, distance_km]     # beside the required columns
#       columns: {...}                    # as above, for this table alone
#
# Case, accents, punctuation, spaces and `fillers` never matter. A standard name always means itself, and is also
# read with another unit (`dbh_mm`). A text column's header may carry `id_words` (`N.º de parcela`).
# A column converts from any unit that shares a group under `units` with its own.

fillers: [de, del, la, el, los, las, a, al, da, do, das, dos, ao, of, the, at, en, em, por, per]
id_words: [n, "no", nr, nro, num, numero, number, id, cod, codigo, code, nombre, nome, name, identificador, clave]
blanks: [NA, N/A, N.A., NaN, NaT, "null", None, \N, <NA>, s/d, s.d., sd, n/d, n.d., nd, s/i, sin dato, sin datos, sem dado,
  sem dados, no medido, no medida, não medido, not measured, no aplica, "-", "--", "---", "–", "—", ".",
  0000-00-00, "0000-00-00 00:00:00"]
totals: [total, totales, totais, totals, subtotal, sub total, gran total, grand total, suma, sumatoria, soma, sum,
  promedio, average]
summaries: [promedio, promedios, media, medias, mean, average, mínimo, máximo, min, max, desviación estándar, desvio padrão,
  desv est, desv std, desviación, varianza, variância, error estándar, standard deviation]
remarks: [obs, observación, observaciones, observação, observações, nota, notas, comentario, comentarios, notes, remarks,
  comments, estado, condición, status, sanidad, mortalidad]
unit_headers: [unidad, unidades, unidad de medida, unidade, unidade de medida, unit, units, ud, und, unid, um, u m, medida]
booleans:
  "true": ["yes", y, sí, s, sim, verdadero, verdadeiro, x, "1"]
  "false": ["no", n, não, falso, "0"]

# In each group: a unit's size, then its other spellings.
units:
  length:
    mm: [0.001, milímetros, millimetres, millimeters]
    cm: [0.01, cms, centímetros, centimetres, centimeters]
    dm: [0.1, decímetros]
    m: [1, mt, mts, metro, metros, metres, meters]
    km: [1000, kms, kilómetros, quilômetros, kilometres, kilometers]
    in: [0.0254, inch, inches, pulg, plg, pulgadas, pol, polegadas]
    ft: [0.3048, feet, pies, pés]
    mi: [1609.344, miles, millas, milhas]
  area:
    cm2: [0.0001]
    m2: [1, mts2, sq m, metros cuadrados, metros quadrados, square metres, square meters]
    ha: [10000, has, hectárea, hectáreas, hectare, hectares]
    km2: [1000000]
    acre: [4046.8564224, ac, acres]
  volume:
    ml: [0.001, cm3]
    l: [1, lt, lts, ltr, litro, litros, litre, litres, liter, liters, dm3]
    gal: [3.785411784, galón, galones, galões, gallon, gallons, us gal]
    m3: [1000, metros cúbicos]
  mass:
    g: [0.001, gr, gramos, gramas, grams]
    kg: [1, kgs, kilos, kilogramos, quilos, kilograms]
    t: [1000, ton, tn, toneladas, tonnes]
    lb: [0.45359237, lbs, libras]
  mass_per_area:
    t/ha: [1, Mg/ha, ton/ha, tn/ha, toneladas/ha, t ha-1, Mg ha-1]
    kg/ha: [0.001, kg ha-1]
    kg/m2: [10]
    g/m2: [0.01]
  density:
    t/m3: [1000, Mg/m3, ton/m3, t m-3]
    g/cm3: [1000, gr/cm3, g/cc, g/ml, g cm-3, kg/dm3]
    kg/m3: [1, kg m-3]
    kg/l: [1000, kg/litro]
    g/l: [1, g/litro]
  share:
    "%": [1, pct, percent, porcentaje, porcentagem, ciento]
    g/kg: [0.1]
    fraction: [100, fracción, fração]
  fuel_use:
    l/km: [1, litros/km, litres/km, liters/km]
    l/100km: [0.01, litros/100 km, litres/100 km]
  fuel_economy:
    km/l: [1, km/litro, km/litre, km/liter]
    km/gal: [0.26417205235814845, km/galón]
    mpg: [0.425143707430272]
  angle:
    degrees: [1, deg, grados, graus, grados decimales, dd, wgs84]

columns:
  campaign:
    title: {en: Campaign, es: Campaña}
    headers: [campanha, campaña de medición, campaña de monitoreo]
    weak_headers: [medición, medição, monitoreo, monitoramento, inventario, inventory, censo, census, survey]
    qualifiers: [año, anio, year, evento, periodo]
    filled_once: true
  contract_id:
    title: {en: Contract, es: Contrato}
    headers: [contrato PSA]
    qualifiers: [psa]
    filled_once: true
  plot_id:
    title: {en: Plot, es: Parcela}
    headers: [parc, parcela de muestreo, unidad de muestreo, unidad muestral, unidade amostral, sample plot, nparcela]
    qualifiers: [permanente, temporal, temporária, permanent, muestreo, medición, monitoreo]
    weak_headers: [ppm, um, ua, parcelas, transecto, transect, sitio de muestreo, unidade de amostra]
    filled_once: true
  tree_id:
    title: {en: Tree, es: Árbol}
    headers: [árvore, arb, arv, individuo]
    weak_headers: [placa, tag, ind, etiqueta, plaqueta, pie, planta]
  stem_id:
    title: {en: Stem, es: Fuste}
    headers: [tallo, eje, tronco, haste]
  species:
    title: {en: Species, es: Especie}
    headers: [especies, spp, sp, nombre científico, nome científico, científico, scientific name, latin name, taxon]
    weak_headers: [nombre común, nombre vulgar, nome comum, nome vulgar, nome popular, común, comum, common name]
    never: [cod, codigo, code, id]
    qualifiers: [forestal, florestal, plantada, sembrada, arbórea, principal, árbol, árvore, tree]
  stratum:
    title: {en: Stratum, es: Estrato}
    headers: [estratos, strata]
    qualifiers: [muestreo, amostragem, sampling, proyecto, projeto]
  date:
    title: {en: Date, es: Fecha}
    headers: [data, fecha de medición, fecha de muestreo, fecha de inventario, data de medição, data de coleta, data do inventário,
      measurement date, date of measurement, survey date]
    weak_headers: [día, day]
    qualifiers: [monitoreo, monitoramento, levantamiento, levantamento, evaluación, avaliação, visita, med, toma, datos,
      remedición, amostragem, sampling, inventory, monitoring, campo]
  year:
    title: {en: Year, es: Año}
    headers: [anio, anho, yr]
  area_ha:
    title: {en: Area, es: Superficie}
    headers: [sup, área plantada, superficie plantada, área efectiva, área reforestada, área contratada, planted area,
      área del contrato, superficie del contrato, superficie reforestada, superficie contratada, contract area,
      área sembrada, superficie sembrada, área neta, superficie neta, área efetiva, superficie efectiva, área establecida,
      área efectiva plantada, área neta plantada, área de plantación, superficie de plantación, área de plantio,
      superficie repoblada, área reflorestada, área bajo contrato, net area]
    qualifiers: [útil, elegible, eligible, psa]
    hints: [área, superficie, sup, hectáreas, hectares]
    weak_headers: [área total, superficie total, extensión]
  planting_year:
    title: {en: Planting year, es: Año de plantación}
    headers: [año de siembra, año de establecimiento, ano de plantio, anio de plantación, anio de siembra, year planted,
      year of planting, año plantado, año de repoblación, ano de implantação, establishment year]
    qualifiers: [fecha, data, date]
    weak_headers: [año, anio, year, plantación, siembra, plantio, planting]
  start_date:
    title: {en: Start date, es: Fecha de inicio}
    headers: [inicio, fecha inicial, data de início, data inicial, start, inicio del contrato]
    qualifiers: [contrato, contract, vigencia]
    hints: [inicio, inicial, desde, start, ingreso]
  end_date:
    title: {en: End date, es: Fecha de fin}
    headers: [fin, fecha final, fecha de finalización, fecha de término, fecha de vencimiento, vencimiento, término,
      data de fim, data final, data de término, fim, end, fin del contrato]
    weak_headers: [finalización, terminación, vence, vencimento, encerramento, expiración, expiry, expiration, hasta,
      rescisión, rescisão, caducidad]
    qualifiers: [fecha, data, date, contrato, contract, vigencia, vigente]
    hints: [fin, final, fim, end, término, finalización, terminación, vencimiento, vencimento, hasta, baja, cierre,
      salida, retiro, cancelación]
  registry_id:
    title: {en: Registry id, es: Id de registro}
  cadastral_reference:
    title: {en: Cadastral reference, es: Referencia catastral}
  initial_stock_tco2e_ha:
    title: {en: Initial stock, es: Existencias iniciales}
    needs_unit: [initial stock, existencias iniciales]
  plot_area_m2:
    title: {en: Plot area, es: Área de la parcela}
    headers: [superficie de la parcela, tamaño de la parcela, tamanho da parcela, plot size, área parc, sup parcela]
    qualifiers: [muestreada, muestreo, muestral, unidad, amostral, amostrada, unidade]
    weak_headers: [área, superficie, tamaño, tamanho, size]
  latitude:
    title: {en: Latitude, es: Latitud}
    headers: [lat]
  longitude:
    title: {en: Longitude, es: Longitud}
    headers: [lon, long, lng]
  dbh_cm:
    title: {en: DBH, es: DAP}
    headers: [dn, diámetro, diam, diameter, diámetro normal, diámetro a la altura del pecho, diâmetro à altura do peito,
      diameter at breast height, diámetro DAP, DAP diámetro, d130, d13, d, ø,
      DAP medido, diámetro medido, diámetro del fuste, diâmetro do fuste, stem diameter]
    qualifiers: [normal, actual, atual, árbol, árvore, con, corteza]
    weak_headers: [DAP c/c, DAP com casca]
    never: [copa, crown, base, basal, medio, promedio, mean, clase, classe, class]
  # No table stores a girth: divided by π, it stands in for a diameter column that has no values.
  girth_cm:
    headers: [cap, circunferencia, circ, circumference, gbh, cbh, perímetro, circunferencia normal,
      circunferencia a la altura del pecho, circunferência à altura do peito, girth at breast height, c, circunf, pap]
    qualifiers: [normal, actual, atual, árbol, árvore, tronco, fuste]
    needs_unit: [c]
    never: [copa, crown, base, basal, medio, promedio, mean]
  height_m:
    title: {en: Total height, es: Altura total}
    headers: [altura, ht, h, th, alt, alt total, alt tot, altura tot, h total, h tot, tree height, altura del árbol,
      altura da árvore, altura total del árbol, altura medida]
    weak_headers: [altura estimada, altura total estimada]
    qualifiers: [real, actual, atual, ht, medida, observada]
    never: [comercial, com, hc, commercial, merchantable, fuste, copa, bole, crown, dominante, msnm]
    zero_is_blank: true
  status:
    title: {en: Status, es: Estado}
    headers: [estatus, condición, condição, situación, situação, estado del árbol, estado da árvore, condición del árbol,
      estado vital, tree status, condition, vivo/muerto, viva/morta]
    weak_headers: [state]
    qualifiers: [actual, atual, individuo, árbol, árvore, planta]
    hints: [sobrevivencia, supervivencia, survival, mortalidad, mortalidade, mortality, vivo, viva, alive, muerto, morta,
      dead]
    values:
      alive: [vivo, viva, vivos, v, live, living, vivo en pie, árbol vivo, árvore viva]
      dead: [muerto, muerta, muertos, morto, morta, seco, seca, muerto en pie, morta em pé, standing dead, árbol muerto,
        árvore morta]
      missing: [falla, fallo, falha, faltante, falta, ausente, desaparecido, desaparecida, perdido, no encontrado,
        não encontrada, not found, absent]
      harvested: [cosechado, cosechada, cortado, cortada, talado, talada, raleado, raleada, aprovechado, aprovechada,
        extraído, colhido, colhida, desbastado, desbastada, cut, felled, thinned, logged]
  wood_density:
    title: {en: Wood density, es: Densidad de la madera}
    headers: [densidad básica, densidade da madeira, densidade básica, densidad básica de la madera, basic density, wd, rho,
      gravedad específica, peso específico, specific gravity]
    weak_headers: [densidad, densidade, density]
    never: [ha, arboles, arvores, trees, plantacion]
  subplot_m2:
    title: {en: Subplot area, es: Área de la subparcela}
    headers: [superficie de la subparcela, tamaño de la subparcela, subplot size]
    weak_headers: [subparcela]
    # A bare `subparcela` is as often the subplot's number as its area.
    needs_unit: [subparcela, subplot]
  reason:
    title: {en: Reason, es: Motivo}
    headers: [razón, razão, causa, justificación, justificativa, motivo de exclusión]
  above_ground_t_ha:
    title: {en: Above-ground biomass, es: Biomasa aérea}
    headers: [biomassa aérea, biomassa acima do solo, agb]
    weak_headers: [biomasa, biomassa, biomass]
  uncertainty_pct:
    title: {en: Uncertainty, es: Incertidumbre}
    headers: [incerteza]
  source:
    title: {en: Source, es: Fuente}
    headers: [fonte]

tables:
  contracts:
    sheets: [contratos]
    columns:
      area_ha: {weak_headers: [ha, has, hectáreas, hectares]}
      contract_id: {weak_headers: [id, código]}
  plots:
    sheets: [parcelas]
  trees:
    sheets: [árboles, árvores]
    needs_one_of: [dbh_cm]
    columns:
      tree_id: {weak_headers: [n, "no", nro, num, número, id]}
  exclusions:
    sheets: [exclusiones, exclusões]
  remote_stocks:
    sheets: [teledetección, sensoriamento remoto]
