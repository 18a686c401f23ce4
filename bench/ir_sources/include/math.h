/* VEX has no floating point. These only let unused inline functions of other headers compile. */
double fabs(double), ldexp(double, int);
float fabsf(float), ldexpf(float, int);
