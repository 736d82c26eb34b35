#ifndef SHADELAB_POWER_TABLE
#define SHADELAB_POWER_TABLE
#ifndef readPowerTable
float readPowerTable(float t);  // yours to define
#endif
// Eight-bit values of t^n at even steps of t, read with linear filtering. Schroecker, section 5.2.
// With 256 entries, within 0.010 of exact at n = 64; the error grows as (n / entries)^2, at the peak.
float powerTable(float t, float n) {
    return readPowerTable(t);
}
#endif
