"""From results to pictures: Plotly charts, and HTML for tables and diagrams."""
