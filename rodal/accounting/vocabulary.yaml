# Words for `displacements`, `fires`, and the facts of eligibility in `contracts`.
# The form is that of rodal/intake/vocabulary.yaml.
columns:
  exemption:
    title: {en: Exemption, es: Exención}
    headers: [excepción, isenção, exceção, motivo de exención, condición de exención]
    values:
      existing_grazing_land: [tierra de pastoreo existente, tierras de pastoreo existentes, tierra de pastoreo,
        tierras de pastoreo, pastoreo existente, potrero existente, potreros existentes, pastagem existente]
      ungrazed_grassland: [pastizal sin pastoreo, pastizales sin pastoreo, pastizal no pastoreado, campo sem pastejo,
        pastagem sem pastejo]
      abandoned_cropland: [cultivo abandonado, cultivos abandonados, tierra de cultivo abandonada,
        tierras de cultivo abandonadas, tierra agrícola abandonada, lavoura abandonada]
      forest_without_clearing: [bosque sin tala, bosque sin desmonte, floresta sem corte, floresta sem desmatamento]
      zero_grazing: [pastoreo cero, cero pastoreo, estabulación, estabulado, pastejo zero, confinamento]
  tree_biomass_t_ha:
    title: {en: Tree biomass, es: Biomasa de árboles}
    headers: [biomasa arbórea, biomasa aérea de árboles, biomassa arbórea, biomassa de árvores]
    weak_headers: [árboles, árvores, trees]
  shrub_biomass_t_ha:
    title: {en: Shrub biomass, es: Biomasa de arbustos}
    headers: [biomasa arbustiva, biomasa aérea de arbustos, biomassa arbustiva, biomassa de arbustos]
    weak_headers: [arbustos, shrubs]
  soil_loss_tc_ha:
    title: {en: Soil carbon loss, es: Pérdida de carbono del suelo}
    headers: [soil loss, pérdida de suelo, pérdida de COS, perda de carbono do solo, perda de solo]
  animals:
    title: {en: Animals, es: Animales}
    headers: [animais, número de animales, número de animais, cabezas, cabeças, cabezas de ganado, hato, rebanho, herd]
  carrying_capacity:
    title: {en: Carrying capacity, es: Capacidad de carga}
    headers: [capacidade de suporte, capacidade de carga, capacidad]
  abandoned_years:
    title: {en: Years abandoned, es: Años de abandono}
    headers: [años abandonada, años abandonado, tiempo de abandono, tempo de abandono, abandono]
  drains_wetland:
    title: {en: Drains a wetland, es: Drena un humedal}
    headers: [drena humedal, drena humedales, drenaje de humedal, drenaje de humedales, drena área úmida]
  kind:
    title: {en: Kind, es: Tipo}
    headers: [type, fire type, kind of fire, tipo de fuego, tipo de incendio, tipo de quema, tipo de evento, clase,
      tipo de fogo, tipo de queima]
    values:
      site_preparation: [preparación del sitio, preparación de sitio, preparación del terreno, preparación de terreno,
        preparación, quema de preparación, preparo do terreno, preparo da área, preparação do terreno, preparation]
      residues: [residuos, quema de residuos, residuos de cosecha, queima de resíduos, residue, harvest residues, slash]
      wildfire: [incendio, incendios, incendio forestal, incendio de vegetación, incêndio florestal, forest fire, wild fire]
  fuel_t_ha:
    title: {en: Fuel load, es: Combustible}
    headers: [carga de combustible, masa de combustible, combustible disponible, combustível, carga de combustível]
    weak_headers: [biomasa, biomassa, biomass]
  vegetation:
    title: {en: Vegetation, es: Vegetación}
    headers: [vegetação, tipo de vegetación, tipo de vegetação, vegetation type]
    weak_headers: [cobertura]
    values:
      tropical_forest: [bosque tropical, selva, selva tropical, floresta tropical]
      other_forest: [otro bosque, otros bosques, bosque templado, bosque boreal, bosque no tropical, outra floresta,
        floresta temperada, temperate forest, boreal forest]
      grassland: [pastizal, pastizales, pasto, pastos, herbazal, sabana, pradera, pastagem, campo, savana, savanna]
      organic_soil: [suelo orgánico, suelos orgánicos, turba, solo orgânico, turfa, peat]
  combustion_factor:
    title: {en: Combustion factor, es: Factor de combustión}
    headers: [fator de combustão, combustión, combustão, combustion, cf]
  ch4_g_kg:
    title: {en: CH4, es: CH4}
    headers: [factor CH4, fator CH4, CH4 factor, factor de emisión de CH4, metano, methane]
  n2o_g_kg:
    title: {en: N2O, es: N2O}
    headers: [factor N2O, fator N2O, N2O factor, factor de emisión de N2O, óxido nitroso, nitrous oxide]
  scenario:
    title: {en: Scenario, es: Escenario}
    headers: [cenário]
    values:
      project: [proyecto, con proyecto, projeto, com projeto]
      baseline: [línea base, línea de base, sin proyecto, linha de base, sem projeto]
  activity:
    title: {en: Activity, es: Actividad}
    headers: [atividade, tipo de actividad, tipo de atividade]
    values:
      restoration: [restauración, restauração, restauro]
      conservation: [conservación, conservação]
  cover_at_start:
    title: {en: Cover at start, es: Cobertura al inicio}
    headers: [cobertura inicial, cobertura no início, cobertura al inicio del proyecto, initial cover]
  cover_5_years_before:
    title: {en: Cover 5 years before, es: Cobertura 5 años antes}
    headers: [cobertura cinco años antes, cobertura 5 años atrás, cobertura cinco años atrás, cobertura hace 5 años,
      cobertura anterior, cobertura previa, cover five years before]
  wetland:
    title: {en: Wetland, es: Humedal}
    headers: [es humedal, área úmida, zona húmida]
  organic_soil:
    title: {en: Organic soil, es: Suelo orgánico}
    headers: [suelos orgánicos, solo orgânico]
  added_on:
    title: {en: Added on, es: Fecha de adición}
    headers: [fecha de incorporación, fecha de inclusión, fecha de alta, añadido el, agregado el, data de inclusão,
      data de adição, date added]

tables:
  displacements:
    sheets: [desplazamientos, fugas, deslocamentos]
    columns:
      date: {headers: [fecha del desplazamiento, data do deslocamento]}
      area_ha: {headers: [área desplazada, superficie desplazada, área receptora, área deslocada], weak_headers: [ha, hectáreas]}
  fires:
    sheets: [incendios, quemas, fuegos, queimadas]
    columns:
      date: {headers: [fecha del incendio, fecha de la quema, data do incêndio]}
      area_ha:
        headers: [área quemada, superficie quemada, área afectada, superficie afectada, área queimada, burnt area,
          burned area, area burnt, area burned]
        weak_headers: [ha, hectáreas]
