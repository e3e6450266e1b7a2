"""A model as a workbook, a folder of CSV tables, or one storey table."""
