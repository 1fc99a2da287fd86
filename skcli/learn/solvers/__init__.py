"""Three ways to solve an SVM: on the matrix, from products with it, or from cached rows."""
