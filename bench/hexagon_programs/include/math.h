/* Only the HDR writer calls this, and nothing here calls the HDR writer. */
static inline double frexp(double x, int *exponent) { *exponent = 0; return x; }
