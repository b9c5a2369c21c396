import { MOST_PROGRAMS } from "../../signalling/mpeg/pat.ts";
import { MOST_TABLE_BYTES } from "../../signalling/mpeg/section.ts";

export const MOST_SERVICES = 512;
/** Of all the PMTs of a multiplex. */
export const MOST_PMT_BYTES = 256 * 1024;

/** What a multiplex has, when it is past one of the limits on its tables. */
export const Excess = {
  programs: `more than ${MOST_PROGRAMS} programmes`,
  services: `more than ${MOST_SERVICES} services`,
  pmts: `more than ${MOST_PMT_BYTES >> 10} KiB of PMTs`,
  table: `a table of more than ${MOST_TABLE_BYTES >> 10} KiB`,
  filters: "tables on more PIDs than there are filters",
  changes: "tables that change too often to follow",
  events: "more events than can be held",
} as const;
export type Excess = (typeof Excess)[keyof typeof Excess];
