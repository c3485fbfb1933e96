columns: {}
