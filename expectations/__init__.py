"""Great Expectations suites, custom expectations, and the findings that they give."""
