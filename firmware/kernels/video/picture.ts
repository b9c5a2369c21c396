// What holds for the whole of the picture being decoded. The host parses the headers and sets it.
import { frameAddress, frameHeight, frameWidth } from "./frames";
import { B_TYPE_TABLE, I_TYPE_TABLE, P_TYPE_TABLE } from "./lookup";

// picture_coding_type and picture_structure.
const P_PICTURE = 2;
const B_PICTURE = 3;
const BOTTOM_FIELD = 2;
const FRAME_PICTURE = 3;

export let isPPicture = false;
export let isBPicture = false;
export let macroblockTypeTable: usize = I_TYPE_TABLE;
/** 1 in a field picture and 0 in a frame picture: the shift from the frame's stride to the picture's. */
export let fieldPicture = 0;
/** 1 in a bottom field. */
export let parity = 0;
// The size of the picture in macroblocks.
export let columns = 1;
export let rows = 1;
export let targetFrame: usize = 0;

export let mpeg1 = false;
export let topFieldFirst = false;
export let framePredFrameDct = true;
export let concealmentMotionVectors = false;

/** The frame that holds each reference field: forward top, forward bottom, backward top, backward bottom. */
const REFERENCES = memory.data(4 * 4, 4);

@inline
export function referenceFrame(direction: i32, field: i32): usize {
  return load<u32>(REFERENCES + 8 * direction + 4 * field);
}

/** Names the kind of picture, and the frames that it is written to and predicted from. */
export function setPicture(
  codingType: i32,
  structure: i32,
  secondField: bool,
  target: i32,
  forward: i32,
  backward: i32,
): void {
  isPPicture = codingType === P_PICTURE;
  isBPicture = codingType === B_PICTURE;
  macroblockTypeTable = isBPicture ? B_TYPE_TABLE : isPPicture ? P_TYPE_TABLE : I_TYPE_TABLE;
  fieldPicture = i32(structure !== FRAME_PICTURE);
  parity = i32(structure === BOTTOM_FIELD);
  columns = frameWidth >> 4;
  rows = frameHeight >> (4 + fieldPicture);
  targetFrame = frameAddress(target);
  for (let field = 0; field < 2; field++) {
    // The second field of a P-frame predicts from the first (7.6.2.1).
    const fromFirstField = isPPicture && secondField && field !== parity;
    store<u32>(REFERENCES + 4 * field, frameAddress(fromFirstField ? target : forward));
    store<u32>(REFERENCES + 4 * field, frameAddress(backward), 8);
  }
}

export function setSyntax(isMpeg1: bool, topFirst: bool, frameOnly: bool, concealmentVectors: bool): void {
  mpeg1 = isMpeg1;
  topFieldFirst = topFirst;
  framePredFrameDct = frameOnly;
  concealmentMotionVectors = concealmentVectors;
}
