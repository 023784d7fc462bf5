"""Tests of each sign against the data."""
