"""The specialists' methods, each as fast as NumPy and SciPy allow."""
