"""The choice of vector level, and the vector code that several families share."""
