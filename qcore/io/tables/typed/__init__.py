"""Formats that declare their columns: SPSS, Stata, ARFF and Parquet."""
