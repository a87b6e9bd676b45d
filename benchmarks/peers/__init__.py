"""What barrierfw is measured against. Each module is a program that the suite runs."""
