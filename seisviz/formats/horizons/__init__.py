"""Horizon files."""

SUFFIXES = (
    *(".txt", ".dat", ".csv", ".tsv", ".xyz", ".xyt", ".ilclt", ".ilclz", ".ijxyz", ".iesx", ".charisma"),
    *(".zmap", ".zmp", ".irap", ".fgr", ".gri", ".irapbin", ".cps", ".cps3", ".grd", ".asc", ".gxf"),
)
"""The usual ones, for file dialogs and dropped files. Reading goes by content."""
