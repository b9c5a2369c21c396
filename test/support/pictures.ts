// Pictures made up for the screen, and what the deinterlacer makes of them.
import { Deinterlacer, PLANES } from "../../firmware/runtime/screen/deinterlacer.ts";
import { loadGfxKernel } from "../../firmware/runtime/screen/gfx-kernel.ts";
import { planeSize, stepsOf, type Picture } from "../../firmware/runtime/video/picture.ts";

/** A picture from 4:2:0 samples without padding. It is interlaced, top field first, unless `changes` say otherwise. */
export function pictureOf(samples: Uint8Array, width: number, height: number, changes: Partial<Picture> = {}): Picture {
  const luma = width * height;
  return {
    ...{ width, height, time: undefined, duration: 0.04, aspectCode: 1, codingType: "I", damaged: false },
    frameRate: { numerator: 25, denominator: 1 },
    sampleAspect: { numerator: 1, denominator: 1 },
    ...{ displaySize: undefined, panOffsets: [], colour: undefined, userData: [] },
    ...{ progressiveSequence: false, progressiveFrame: false, topFieldFirst: true, repeatFirstField: false },
    planes: [
      { data: samples.subarray(0, luma), stride: width },
      { data: samples.subarray(luma, 1.25 * luma), stride: width / 2 },
      { data: samples.subarray(1.25 * luma, 1.5 * luma), stride: width / 2 },
    ],
    ...changes,
  };
}

/** Takes one field from each of `moments`, and pairs them into pictures. */
export function interlace(moments: Uint8Array[], width: number, height: number, topFieldFirst = true) {
  return Array.from({ length: moments.length >> 1 }, (_, index) => {
    const picture = pictureOf(Uint8Array.from(moments[2 * index]), width, height, { topFieldFirst });
    pictureOf(moments[2 * index + 1], width, height).planes.forEach(({ data, stride }, plane) => {
      for (let row = topFieldFirst ? stride : 0; row < data.length; row += 2 * stride)
        picture.planes[plane].data.set(data.subarray(row, row + stride), row);
    });
    return picture;
  });
}

/** The whole 4:2:0 frame for each field. */
export function deinterlace(pictures: Picture[]) {
  const kernel = loadGfxKernel();
  const deinterlacer = new Deinterlacer(kernel);
  return pictures.flatMap((picture, index) =>
    Array.from({ length: stepsOf(picture) }, (_, step) => {
      deinterlacer.take({ picture, step, next: pictures[index + 1] });
      const planes = PLANES.map((plane) => {
        const address = deinterlacer.plane(plane);
        const { width, height } = planeSize(picture, plane);
        return new Uint8Array(kernel.memory.buffer, address, width * height).slice();
      });
      return new Uint8Array(Buffer.concat(planes));
    }),
  );
}
