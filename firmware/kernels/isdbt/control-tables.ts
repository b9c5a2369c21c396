// Where the control carriers lie in each block of 108 carriers: ARIB STD-B46 tables 3-10 (a) and 3-11 (a), with a column
// for each block in rising frequency. The tables for modes 2 and 3 are these columns again, over and over.

export const BLOCK_PATTERNS: i32 = 13;

/** Two rows, for every segment. */
// prettier-ignore
export const AC1: usize = memory.data<u8>([
  10, 53, 61, 11, 20, 74, 35, 76, 4, 40, 8, 7, 98,
  28, 83, 100, 101, 40, 100, 79, 97, 89, 89, 64, 89, 101,
]);

/** Four rows, for differential segments. */
// prettier-ignore
export const AC2: usize = memory.data<u8>([
  3, 3, 29, 28, 23, 30, 3, 5, 13, 72, 36, 25, 10,
  45, 15, 41, 45, 63, 81, 72, 18, 93, 95, 48, 30, 30,
  59, 40, 84, 81, 85, 92, 85, 57, 98, 100, 52, 42, 55,
  77, 58, 93, 91, 105, 103, 89, 92, 102, 105, 74, 104, 81,
]);

/** Five rows. */
// prettier-ignore
export const DIFFERENTIAL_TMCC: usize = memory.data<u8>([
  13, 25, 4, 36, 10, 7, 49, 31, 16, 5, 78, 34, 23,
  50, 63, 7, 48, 28, 25, 61, 39, 30, 10, 82, 48, 37,
  70, 73, 17, 55, 44, 47, 96, 47, 37, 21, 85, 54, 51,
  83, 80, 51, 59, 47, 60, 99, 65, 74, 44, 98, 70, 68,
  87, 93, 71, 86, 54, 87, 104, 72, 83, 61, 102, 101, 105,
]);

/** One row. */
// prettier-ignore
export const COHERENT_TMCC: usize = memory.data<u8>([
  70, 25, 17, 86, 44, 47, 49, 31, 83, 61, 85, 101, 23,
]);
