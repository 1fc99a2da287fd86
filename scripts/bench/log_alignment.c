/* ln K of the local-alignment kernel, a cell at a time in log space. */
#include <math.h>
#include <stdlib.h>

static inline double add(double a, double b) {
    const double high = a > b ? a : b, low = a > b ? b : a;
    return low < high - 40 ? high : high + log1p(exp(low - high));
}

/* The scores and the costs are already multiplied by beta. */
double log_kernel(const int* x, int n, const int* y, int m, const double* scores, double open,
                  double extend) {
    struct Cell {
        double match, down, all;
    }* above = malloc(m * sizeof *above);
    double total = 0;
    for (int j = 0; j < m; j++) above[j] = (struct Cell){-1e300, -1e300, 0};
    for (int i = 0; i < n; i++) {
        double diagonal = 0, left = -1e300, across = -1e300;
        for (int j = 0; j < m; j++) {
            const double match = scores[20 * x[i] + y[j]] + diagonal;
            const double down = add(above[j].match - open, above[j].down - extend);
            across = add(left - open, across - extend);
            left = add(match, down);
            diagonal = above[j].all;
            above[j] = (struct Cell){match, down, add(0, add(left, across))};
            total = add(total, match);
        }
    }
    free(above);
    return total;
}
