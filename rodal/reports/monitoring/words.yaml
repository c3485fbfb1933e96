# Each entry is [English, Spanish]. A lookup is always of a whole string, never of a word within one.
headings:
  at_stake_tco2e: [At stake, En juego]
  account: [Account, Cuenta]
  area_ha: [Area, Área]
  basis: [Basis, Base]
  bef: [BEF, FEB]
  campaign: [Campaign, Campaña]
  carbon_fraction: [Carbon fraction, Fracción de carbono]
  ch4_t: [CH₄, CH₄]
  change_tco2e: [Change, Cambio]
  closing_tco2e: [Closing, Final]
  co2_t: [CO₂, CO₂]
  confidence_pct: [Confidence, Confianza]
  contract_id: [Contract, Contrato]
  contracts: [Contracts, Contratos]
  correlation: [r, r]
  cover_pct: [Cover, Cobertura]
  covers: [What it covers, Qué cubre]
  current_net_tco2e: [Net today, Neto de hoy]
  date: [Date, Fecha]
  difference_tco2e: [Difference, Diferencia]
  discount_basis: [Discount on, Descuento sobre]
  discount_pct: [Share taken, Parte descontada]
  discount_tco2e: [Discount, Descuento]
  due_date: [Due by, Vence]
  end_date: [To, Hasta]
  entry: [Entry, Entrada]
  equation: [Equation, Ecuación]
  errors: [Errors, Errores]
  file: [File, Archivo]
  formula: [Formula, Fórmula]
  half_width_tco2e: [Half-width, Semiamplitud]
  half_width_tco2e_ha: [Half-width, Semiamplitud]
  holds: [Open holds, Retenciones abiertas]
  input_table: [Table, Tabla]
  intervals_overlap: [Intervals overlap, Los intervalos se solapan]
  issued_at: [Issued on, Emitido el]
  issued_net_tco2e: [Net as issued, Neto emitido]
  last_measured: [Last measured, Última medición]
  mapped_area_ha: [Mapped area, Área en el mapa]
  mean_tco2e_ha: [Mean, Media]
  message: [Message, Mensaje]
  method: [Method, Método]
  methodology: [Methodology, Metodología]
  model: [Model, Modelo]
  n2o_t: [N₂O, N₂O]
  name: [Name, Nombre]
  opening_tco2e: [Opening, Inicial]
  overridden: [Set by the project, Fijado por el proyecto]
  period: [Period, Periodo]
  plot_id: [Plot, Parcela]
  plots: [Plots, Parcelas]
  pool: [Pool, Depósito]
  project_id: [Project, Proyecto]
  quantity: [Credits, Créditos]
  reason: [Reason, Motivo]
  registry_area_ha: [Registered area, Área registrada]
  rmse_m: [RMSE, RECM]
  root_ratio: [Root ratio, Relación de raíces]
  row: [Row, Fila]
  rows_set_aside: [Rows set aside, Filas apartadas]
  rule: [Rule, Regla]
  se_tco2e_ha: [Standard error, Error estándar]
  severity: [Severity, Gravedad]
  sha256: [SHA-256, SHA-256]
  sheet: [Sheet, Hoja]
  size_bytes: [Bytes, Bytes]
  source: [Source, Fuente]
  species: [Species, Especie]
  start_date: [From, Desde]
  state: [State, Estado]
  status: [Status, Estado]
  stems: [Stems counted, Fustes contados]
  stems_not_alive: [Not alive, No vivos]
  stems_too_small: [Too small, Bajo el diámetro mínimo]
  stock_tco2e: [Stock, Existencias]
  stratum: [Stratum, Estrato]
  task: [Task, Tarea]
  tco2e: [Amount, Cantidad]
  term: [Term, Término]
  tree_id: [Tree, Árbol]
  uncertainty_pct: [Uncertainty, Incertidumbre]
  unit: [Unit, Unidad]
  value: [Value, Valor]
  verifier: [Verifier, Verificador]
  vintage: [Vintage, Año]
  waived_at: [Waived on, Dispensada el]
  waived_by: [By, Por]
  warnings: [Warnings, Avisos]
  wood_density: [Wood density, Densidad de la madera]
  year: [Year, Año]

words:
  "yes": ["yes", sí]
  "no": ["no", "no"]
  # The terms of a credit, and the ledger's accounts
  removals: [Removals, Remociones]
  uncertainty_discount: [Uncertainty discount, Descuento por incertidumbre]
  avoided: [Avoided emissions, Emisiones evitadas]
  baseline: [Baseline, Línea base]
  emissions: [Emissions, Emisiones]
  leakage: [Leakage, Fugas]
  above_cap: [Above the cap, Sobre el tope]
  net: [Net, Neto]
  buffer: [Buffer, Reserva]
  tradable: [Tradable, Negociable]
  reversal: [Reversal, Reversión]
  retired: [Retired, Retirado]
  cancelled: [Cancelled, Cancelado]
  deficit: [Deficit, Déficit]
  shortfall: [Shortfall, Faltante]
  # The ledger's movements
  issuance: [Issuance, Emisión]
  adjustment: [Adjustment, Ajuste]
  restitution: [Restitution, Restitución]
  repayment: [Repayment, Pago del déficit]
  retirement: [Retirement, Retiro]
  # Methods
  independent: [Independent, Independiente]
  remeasured: [Remeasured, Remedición]
  stock: [Stock, Existencias]
  difference: [Difference, Diferencia]
  model: [Model, Modelo]
  none: [None, Ninguno]
  plots: [Plots, Parcelas]
  remote: [Remote sensing, Teledetección]
  # Zones, classes of drivers and IPCC's classes of soil
  project: [Project, Proyecto]
  reference_region: [Reference region, Región de referencia]
  local_study: [Local study, Estudio local]
  national_inventory: [National inventory, Inventario nacional]
  global_inventory: [Global inventory, Inventario mundial]
  species: [Species, Especie]
  genus: [Genus, Género]
  family: [Family, Familia]
  mixed_species: [Mixed species, Varias especies]
  key: [Key, Clave]
  determinant: [Determinant, Determinante]
  result: [Result, Resultado]
  autonomous: [Autonomous, Autónomo]
  high_activity_clay: [High-activity clay, Arcilla de alta actividad]
  low_activity_clay: [Low-activity clay, Arcilla de baja actividad]
  sandy: [Sandy, Arenoso]
  spodic: [Spodic, Espódico]
  volcanic: [Volcanic, Volcánico]
  wetland: [Wetland, De humedal]
  other_mineral: [Other mineral, Otro mineral]
  organic: [Organic, Orgánico]
  # Dates due
  monitoring: [Measurement, Medición]
  verification: [Verification, Verificación]
  # States
  current: [Current, Vigente]
  stale: [Stale, Desactualizado]
  blocked: [Blocked, Bloqueado]
  error: [Error, Error]
  hold: [Hold, Retención]
  waived: [Waived hold, Retención dispensada]
  warning: [Warning, Aviso]
  note: [Note, Nota]
  met: [Met, Se cumple]
  open: [Not stated, Sin declarar]
  failed: [Not met, No se cumple]
  overdue: [overdue, medición vencida]
  burnt: [disturbance, perturbación]

# The columns of built-in methodologies' own tables that hold codes. Their other text may be a user's.
coded_columns: [pool, zone, class, direct_class, ipcc_class, data_from, data_for]

# What an amount of the credits comes from: a carbon pool, or a kind of event.
items:
  trees: [Trees, Árboles]
  shrubs: [Shrubs, Arbustos]
  dead_wood: [Dead wood, Madera muerta]
  litter: [Litter, Hojarasca]
  soil: [Soil, Suelo]
  wood_products: [Wood products, Productos de madera]
  vegetation: [Vegetation, Vegetación]
  herb: [Herbs, Herbáceas]
  aquatic: [Aquatic plants, Plantas acuáticas]
  aquatic_roots: [Aquatic roots, Raíces acuáticas]
  all_pools: [All pools, Todos los depósitos]
  cap: [Cap, Tope]
  fuel: [Fuel, Combustible]
  fire: [Fire, Fuego]
  displacement: [Displacement, Desplazamiento]
  conservation: [Conservation, Conservación]
  leakage_belt: [Leakage belt, Cinturón de fugas]

# Rodal's own sources, whole, as the warehouse stores them; here the key is the English. One that a release stored must
# stay. One that reads the same in Spanish needs no entry.
sources:
  BioCarbon BCR0001 v4.0, eq. 12 and 13: BioCarbon BCR0001 v4.0, ec. 12 y 13
  BioCarbon BCR0001 v4.0, table 3: BioCarbon BCR0001 v4.0, tabla 3
  BioCarbon BCR0001 v4.0, table 3; origin inferred from the row order: BioCarbon BCR0001 v4.0, tabla 3; origen deducido del orden de las filas
  BioCarbon BCR0001 v4.0, table 3; value illegible; the next row's stands in: BioCarbon BCR0001 v4.0, tabla 3; valor ilegible; se usa el de la fila siguiente
  'BioCarbon BCR0001 v4.0, table 6: temperate or boreal': 'BioCarbon BCR0001 v4.0, tabla 6: templado o boreal'
  'BioCarbon BCR0001 v4.0, table 6: tropical, over 2000 m': 'BioCarbon BCR0001 v4.0, tabla 6: tropical, más de 2000 m'
  'BioCarbon BCR0001 v4.0, table 6: tropical, up to 2000 m, 1000 to 1600 mm': 'BioCarbon BCR0001 v4.0, tabla 6: tropical, hasta 2000 m, 1000 a 1600 mm'
  'BioCarbon BCR0001 v4.0, table 6: tropical, up to 2000 m, over 1600 mm': 'BioCarbon BCR0001 v4.0, tabla 6: tropical, hasta 2000 m, más de 1600 mm'
  'BioCarbon BCR0001 v4.0, table 6: tropical, up to 2000 m, under 1000 mm': 'BioCarbon BCR0001 v4.0, tabla 6: tropical, hasta 2000 m, menos de 1000 mm'
  BioCarbon inland wetlands draft, table 9: BioCarbon humedales continentales (borrador), tabla 9
  BioCarbon's issuances since 2023: Emisiones de créditos de BioCarbon desde 2023
  BioCarbon, inland wetlands, consultation draft of February 2024: BioCarbon, humedales continentales, borrador en consulta de febrero de 2024
  BioCarbon, inland wetlands, consultation draft of February 2024, eq. 10: BioCarbon, humedales continentales, borrador en consulta de febrero de 2024, ec. 10
  BioCarbon, inland wetlands, consultation draft of February 2024, eq. 2: BioCarbon, humedales continentales, borrador en consulta de febrero de 2024, ec. 2
  BioCarbon, inland wetlands, consultation draft of February 2024, eq. 7: BioCarbon, humedales continentales, borrador en consulta de febrero de 2024, ec. 7
  Burbano, as cited by FONAFIFO: Burbano, citado por FONAFIFO
  Cairns et al. 1997, as cited by FONAFIFO: Cairns et al. 1997, citado por FONAFIFO
  CDM AR-TOOL08: MDL AR-TOOL08
  CDM AR-TOOL14: MDL AR-TOOL14
  CDM AR-TOOL15: MDL AR-TOOL15
  CDM AR-TOOL16: MDL AR-TOOL16
  Cubero and Rojas 1999, as cited by FONAFIFO: Cubero y Rojas 1999, citado por FONAFIFO
  eco2for, Metodología de Gestión Forestal Mejorada por mejora de la productividad, eq. 12: eco2for, Metodología de Gestión Forestal Mejorada por mejora de la productividad, ec. 12
  eco2for, Metodología de Gestión Forestal Mejorada por mejora de la productividad, eq. 15: eco2for, Metodología de Gestión Forestal Mejorada por mejora de la productividad, ec. 15
  eco2for, Metodología de Gestión Forestal Mejorada por mejora de la productividad, eq. 19; the first issuance fixes it: eco2for, Metodología de Gestión Forestal Mejorada por mejora de la productividad, ec. 19; lo fija la primera emisión
  eco2for, Metodología de Gestión Forestal Mejorada por mejora de la productividad, eq. 22: eco2for, Metodología de Gestión Forestal Mejorada por mejora de la productividad, ec. 22
  FONAFIFO, Proyecto de Compensación Guanacaste III, eq. 5: FONAFIFO, Proyecto de Compensación Guanacaste III, ec. 5
  FONAFIFO, Proyecto de Compensación Guanacaste III, eq. 6: FONAFIFO, Proyecto de Compensación Guanacaste III, ec. 6
  FONAFIFO, Proyecto de Compensación Guanacaste III, section 7.2: FONAFIFO, Proyecto de Compensación Guanacaste III, sección 7.2
  Global Wood Density Database, Central America: Global Wood Density Database, Centroamérica
  Hughes et al. 1999, as printed by BioCarbon: Hughes et al. 1999, según lo imprime BioCarbon
  Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, annex XIII: Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, anexo XIII
  Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, table 14: Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, tabla 14
  Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, table 5: Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, tabla 5
  Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, table 6 (NEIKER 2014): Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, tabla 6 (NEIKER 2014)
  ? Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, table 9 (MITECO's calculator, version 4, 2018)
  : Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, tabla 9 (calculadora del MITECO, versión 4, 2018)
  Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, tables 15 and 16 (IPCC 2019): Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, tablas 15 y 16 (IPCC 2019)
  Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, tables 2 to 4: Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, tablas 2 a 4
  Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, tables 7 and 8 (NEIKER 2014): Ihobe, Calculadora de absorciones de CO2 ex ante de la Comunidad Autónoma del País Vasco, tablas 7 y 8 (NEIKER 2014)
  Instituto Meteorológico Nacional 2023, as cited by FONAFIFO: Instituto Meteorológico Nacional 2023, citado por FONAFIFO
  IPCC 2003, as cited by FONAFIFO: IPCC 2003, citado por FONAFIFO
  IPCC 2006, volume 4, eq. 2.27: IPCC 2006, volumen 4, ec. 2.27
  IPCC 2006, volume 4, table 2.3: IPCC 2006, volumen 4, tabla 2.3
  IPCC 2006, volume 4, table 2.5: IPCC 2006, volumen 4, tabla 2.5
  IPCC 2006, volume 4, table 5.5: IPCC 2006, volumen 4, tabla 5.5
  IPCC 2006, volume 4, table 6.2: IPCC 2006, volumen 4, tabla 6.2
  IPCC Fifth Assessment Report, table 8.7: IPCC, Quinto Informe de Evaluación, tabla 8.7
  IPCC Fourth Assessment Report, table 2.14: IPCC, Cuarto Informe de Evaluación, tabla 2.14
  IPCC Second Assessment Report, 100 years: IPCC, Segundo Informe de Evaluación, 100 años
  IPCC Sixth Assessment Report, table 7.15; methane that is not fossil: IPCC, Sexto Informe de Evaluación, tabla 7.15; metano no fósil
  Kraenzel et al. 2003, as cited by FONAFIFO: Kraenzel et al. 2003, citado por FONAFIFO
  Muñoz and Moreno 2013, as cited by FONAFIFO: Muñoz y Moreno 2013, citado por FONAFIFO
  Rodal's default: Valor por omisión de Rodal
  the belt's natural cover in the second map: la cobertura natural del cinturón en el segundo mapa
  the parameter carbon_fraction: el parámetro carbon_fraction
  the stratum's species: las especies del estrato
  the sum of contracts: la suma de los contratos
