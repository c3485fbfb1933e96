# Each entry is [English, Spanish].
headings:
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
  file: [File, Archivo]
  formula: [Formula, Fórmula]
  half_width_tco2e: [Half-width, Semiamplitud]
  half_width_tco2e_ha: [Half-width, Semiamplitud]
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
  tco2e: [Amount, Cantidad]
  term: [Term, Término]
  tree_id: [Tree, Árbol]
  uncertainty_pct: [Uncertainty, Incertidumbre]
  unit: [Unit, Unidad]
  value: [Value, Valor]
  vintage: [Vintage, Año]
  wood_density: [Wood density, Densidad de la madera]
  year: [Year, Año]

words:
  "yes": ["yes", sí]
  "no": ["no", "no"]
  # The terms of a credit, and the ledger's accounts
  removals: [Removals, Remociones]
  uncertainty_discount: [Uncertainty discount, Descuento por incertidumbre]
  avoided: [Avoided emissions, Emisiones evitadas]
  conservation: [Conservation, Conservación]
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
  # Pools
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
  # Events
  fuel: [Fuel, Combustible]
  fire: [Fire, Fuego]
  displacement: [Displacement, Desplazamiento]
  other: [Other, Otra]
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
  leakage_belt: [Leakage belt, Cinturón de fugas]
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
  warning: [Warning, Aviso]
  met: [Met, Se cumple]
  open: [Not stated, Sin declarar]
  failed: [Not met, No se cumple]
  overdue: [overdue, medición vencida]
  burnt: [burnt, quemado]

# Here the key is the English.
citations:
  "Rodal's default": Valor por omisión de Rodal
  the parameter: el parámetro
  the sum of contracts: la suma de los contratos
  "the stratum's species": las especies del estrato
  the first issuance fixes it: lo fija la primera emisión
  as cited by: citado por
  and: "y"
  to: a
  annex: anexo
  eq: ec
  section: sección
  table: tabla
  tables: tablas
  version: versión
  volume: volumen
  years: años
  up to: hasta
  under: menos de
  over: más de
  temperate or boreal: templado o boreal
  CDM: MDL
  IPCC Second Assessment Report: IPCC, Segundo Informe de Evaluación
  IPCC Fourth Assessment Report: IPCC, Cuarto Informe de Evaluación
  IPCC Fifth Assessment Report: IPCC, Quinto Informe de Evaluación
  IPCC Sixth Assessment Report: IPCC, Sexto Informe de Evaluación
  methane that is not fossil: metano no fósil
  "BioCarbon's issuances since": Emisiones de créditos de BioCarbon desde
  inland wetlands draft: humedales continentales (borrador)
  inland wetlands: humedales continentales
  consultation draft of February: borrador en consulta de febrero de
  "value illegible; the next row's stands in": valor ilegible; se usa el de la fila siguiente
  origin inferred from the row order: origen deducido del orden de las filas
  "MITECO's calculator": calculadora del MITECO
  holm oak example: ejemplo del encinar
