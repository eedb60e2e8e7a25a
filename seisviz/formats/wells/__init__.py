"""Logs, paths, tops, check shots and tables of wells."""
