"""The made-up projects that `rodal init --example` writes, one for each built-in methodology."""
