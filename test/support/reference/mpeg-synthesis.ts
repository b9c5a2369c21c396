/** The synthesis flow chart of ISO/IEC 11172-3 figure A.2. Returns a function from 32 subband samples to 32 of PCM. */
export function referenceSynthesis(window: (index: number) => number) {
  let vector = Array<number>(1024).fill(0);
  return (subbands: number[]) => {
    const matrixed = Array.from({ length: 64 }, (_, i) =>
      subbands.reduce((sum, sample, k) => sum + sample * Math.cos(((16 + i) * (2 * k + 1) * Math.PI) / 64), 0),
    );
    vector = [...matrixed, ...vector.slice(0, 960)];
    return Array.from({ length: 32 }, (_, j) => {
      let sum = 0;
      for (let i = 0; i < 8; i++) {
        sum += window(64 * i + j) * vector[128 * i + j] + window(64 * i + 32 + j) * vector[128 * i + 96 + j];
      }
      return sum;
    });
  };
}
