"""Pure array functions and fit/predict models, one package for each topic."""
