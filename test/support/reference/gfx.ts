// Plain forms of the screen kernel's routines, in floating point.

const clamp = (value: number, low: number, high: number) => Math.max(low, Math.min(value, high));

/** Keys' cubic with a = −0.5. */
function cubic(offset: number) {
  const x = Math.abs(offset);
  return x < 1 ? 1.5 * x ** 3 - 2.5 * x ** 2 + 1 : x < 2 ? -0.5 * x ** 3 + 2.5 * x ** 2 - 4 * x + 2 : 0;
}

export interface Axis {
  inputs: number;
  from: number;
  span: number;
  outputs: number;
}

function resample(sampleAt: (index: number) => number, { inputs, from, span, outputs }: Axis, output: number) {
  const width = Math.max(span / outputs, 1);
  const centre = from + ((output + 0.5) * span) / outputs - 0.5;
  let [sum, total] = [0, 0];
  for (let index = Math.floor(centre - 2 * width); index <= centre + 2 * width; index++) {
    const weight = cubic((index - centre) / width);
    sum += weight * sampleAt(clamp(index, 0, inputs - 1));
    total += weight;
  }
  return sum / total;
}

export function scalePlane(plane: Uint8Array, horizontal: Axis, vertical: Axis) {
  return Array.from({ length: horizontal.outputs * vertical.outputs }, (_, index) => {
    const column = (x: number) =>
      resample((y) => plane[y * horizontal.inputs + x], vertical, Math.floor(index / horizontal.outputs));
    return clamp(resample(column, horizontal, index % horizontal.outputs), 0, 255);
  });
}

export function convertToRgba(image: Uint8Array, width: number, height: number, kr: number, kb: number) {
  const [chromaWidth, chromaHeight] = [Math.ceil(width / 2), Math.ceil(height / 2)];
  const chroma = (plane: number, x: number, y: number) => {
    const at = (column: number, row: number) =>
      image[
        (4 + plane) * chromaWidth * chromaHeight +
          clamp(row, 0, chromaHeight - 1) * chromaWidth +
          Math.min(column, chromaWidth - 1)
      ];
    const along = (row: number) => (at(Math.floor(x / 2), row) + at(Math.ceil(x / 2), row)) / 2;
    return (0.75 * along(y >> 1) + 0.25 * along((y >> 1) + (y % 2 ? 1 : -1)) - 128) / 224;
  };
  return Array.from({ length: width * height }).flatMap((_, index) => {
    const [x, y] = [index % width, Math.floor(index / width)];
    const luma = (image[y * 2 * chromaWidth + x] - 16) / 219;
    const red = luma + 2 * (1 - kr) * chroma(1, x, y);
    const blue = luma + 2 * (1 - kb) * chroma(0, x, y);
    return [red, (luma - kr * red - kb * blue) / (1 - kr - kb), blue, 1].map((value) => clamp(value * 255, 0, 255));
  });
}

export function blendOver(pixels: Uint8Array, overlay: Uint8Array) {
  return pixels.map((below, index) => {
    const alpha = overlay[index | 3] / 255;
    return index % 4 === 3 ? 255 : Math.round(overlay[index] * alpha + below * (1 - alpha));
  });
}
