"""The book's drawings and maps. Each is written as SVG, and Chromium turns it into a PNG,
which JupyterLab, the PDF and PowerPoint all show alike.
"""
