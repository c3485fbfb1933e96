# Headers of a registry of Spanish parcels. The form is described in rodal/intake/vocabulary.yaml.
columns:
  cadastral_reference:
    title: {en: Cadastral reference, es: Referencia catastral}
    headers: [ref catastral, refcat, referência cadastral, referencia SIGPAC, SIGPAC, referencia catastral o SIGPAC]
  parcel_area_ha:
    title: {en: Parcel area, es: Superficie de la parcela}
    headers: [área de la parcela, área da parcela, superficie catastral, área cadastral, superficie total de la parcela]

tables:
  contracts:
    columns:
      contract_id: {weak_headers: [parcela, parcel, recinto, finca, monte]}
      area_ha: {headers: [superficie del proyecto, área del proyecto, área do projeto, project area]}
