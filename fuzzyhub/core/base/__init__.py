"""What every step needs: array types, checked values, notices and the one error."""
