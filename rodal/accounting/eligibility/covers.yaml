# Words in the names of land covers, in English, Spanish and Portuguese. Case and accents never matter.
# The first kind that has a word of the name decides it. A word after a negation is passed over.
negations: [non, not, "no", nao, sin, sem, without]
kinds:
  planted_forest: [forest plantation, planted forest, tree plantation, plantación forestal, plantaciones forestales,
    bosque plantado, floresta plantada, plantação florestal, silvicultura]
  transformed: [non natural, not natural, no natural, não natural, drained, drenado, drenada, deforested, deforestado,
    desmatado, cleared, transformed, transformado, transformada, converted]
  natural: [forest, forests, rainforest, woodland, natural, naturales, naturais, native, nativo, nativa, shrubland,
    savanna, wetland, marsh, swamp, bog, peatland, mangrove, secondary vegetation, bosque, bosques, selva, floresta, mata,
    arbustal, herbazal, matorral, sabana, savana, cerrado, caatinga, páramo, humedal, humedales, pantano, pantanosas,
    ciénaga, turbera, manglar, morichal, manguezal, brejo, várzea, capoeira, vegetación secundaria, vegetación acuática,
    vegetação secundária]
  # Weaker words for used land: `natural pasture` is natural.
  used: [pasture, pastures, grassland, grazing, rangeland, crop, crops, cropland, agriculture, agricultural, farmland,
    fallow, bare, degraded, urban, settlement, mining, rice, pasto, pastos, pastizal, pastizales, pastura, pasturas,
    potrero, potreros, ganadería, cultivo, cultivos, agrícola, agricultura, barbecho, desnudo, desnudas, degradado,
    degradada, degradadas, urbano, minería, arroz, arrozal, pastagem, lavoura, pousio, exposto]
