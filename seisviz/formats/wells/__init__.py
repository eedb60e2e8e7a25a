"""Well files: logs, deviation surveys, check shots, tops, fractures and tables of heads."""
