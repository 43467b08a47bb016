double atof(const char *), pow(double, double);

void cube(const char *text, double *to) { *to = pow(atof(text), 3.0); }
