# Words for `displacements`. The form is that of rodal/intake/vocabulary.yaml.
columns: {}
