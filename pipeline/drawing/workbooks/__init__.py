"""XLSX, ODS and XLS files as rows of cells, at a cost that follows their content and not their formatting."""
