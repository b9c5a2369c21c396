/** Adding 1.5 × 2²³ leaves the nearest integer in the low bits of a float, far more cheaply than a conversion. */
export const ROUNDER: f32 = 12582912;
