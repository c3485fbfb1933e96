# Headers and words for this methodology's tables. The form is described in rodal/intake/vocabulary.yaml.
columns:
  fuel:
    title: {en: Fuel, es: Combustible}
    headers: [tipo de combustible, combustível, tipo de combustível, carburante, fuel type]
    weak_headers: [tipo, type]
    never: [l, litros, litres, gal, galones]
    values:
      gasoline: [gasolina, súper, regular, plus, plus 91, gasolina súper, gasolina regular, gasolina plus,
        gasolina plus 91, gasolina comum, gasolina aditivada, gasolina con catalizador, gasolina com catalisador, nafta,
        bencina, petrol, gasoline with catalyst]
      gasoline_no_catalyst: [gasolina sin catalizador, gasolina sem catalisador, gasoline without catalyst,
        petrol without catalyst]
      diesel: [diésel, gasoil, gasóleo, óleo diesel, diésel 50, diesel S10, diesel S500, acpm, óleo diesel S10,
        óleo diesel S500, gasóleo A, diésel B5]
  litres:
    title: {en: Litres, es: Litros}
    headers: [liters, cantidad, quantidade, consumo, volumen, volume, quantity, consumption, litros consumidos,
      litros de combustible, cantidad de combustible, consumo de combustible, combustible consumido, combustible,
      combustível, fuel, fuel used]
    weak_headers: [l, lt, lts, galones, galões, gallons, gal]
    needs_unit: [combustible, combustível, fuel]
  distance_km:
    title: {en: Distance, es: Distancia}
    headers: [recorrido, distancia recorrida, distância percorrida, km recorridos, kilómetros recorridos, km rodados]
    weak_headers: [km, kms, kilómetros, quilômetros, millas]
  litres_per_km:
    title: {en: Fuel use, es: Consumo}
    headers: [litros por km, liters per km, l/km, l/100 km, litros por kilómetro, rendimiento, consumption]
    needs_unit: [consumo, rendimiento, consumption, fuel use, consumo medio, consumo promedio]
    weak_headers: [consumo medio, consumo promedio]
  km_per_litre:
    title: {en: Fuel economy, es: Rendimiento}
    headers: [km por litro, km per liter, km/l, km/gal, kilómetros por litro, rendimento, consumo]
    needs_unit: [consumo, rendimiento, rendimento, fuel economy, consumo medio, rendimiento promedio]
    weak_headers: [consumo medio, rendimiento promedio]
  vehicles:
    title: {en: Vehicles, es: Vehículos}
    headers: [veículos, número de vehículos, n vehículos, no vehículos, cantidad de vehículos, número de veículos,
      number of vehicles]
    weak_headers: [carros, autos, camiones, camionetas, cars, trucks]
    qualifiers: [n, "no", nro, num, número, cantidad, cant, quantidade, qtd, number]
    hints: [vehículos, veículos, vehicles, viajes, viagens, trips]
  co2_kg_l:
    title: {en: CO2, es: CO2}
    headers: [factor CO2, fator CO2, CO2 factor, FE CO2, factor de emisión de CO2, kg CO2/l, co2 kg per litre]
  ch4_g_l:
    title: {en: CH4, es: CH4}
    headers: [factor CH4, fator CH4, CH4 factor, FE CH4, factor de emisión de CH4, g CH4/l, metano, methane,
      ch4 g per litre]
  n2o_g_l:
    title: {en: N2O, es: N2O}
    headers: [factor N2O, fator N2O, N2O factor, FE N2O, factor de emisión de N2O, g N2O/l, óxido nitroso,
      nitrous oxide, n2o g per litre]
  gwp_ch4:
    title: {en: GWP CH4, es: PCG CH4}
    headers: [CH4 GWP, PCA CH4, PAG CH4, potencial de calentamiento global CH4]
  gwp_n2o:
    title: {en: GWP N2O, es: PCG N2O}
    headers: [N2O GWP, PCA N2O, PAG N2O, potencial de calentamiento global N2O]

tables:
  fuel:
    sheets: [combustible, combustibles, combustível]
    needs_one_of: [litres, distance_km]
  emission_factors:
    sheets: [factores de emisión, fatores de emissão]
