import { MGT_TABLE_ID } from "../../signalling/atsc/mgt.ts";
import { CVCT_TABLE_ID, TVCT_TABLE_ID } from "../../signalling/atsc/vct.ts";
import { BAT_TABLE_ID } from "../../signalling/dvb/bat.ts";
import { INT_TABLE_ID } from "../../signalling/dvb/int.ts";
import { NIT_ACTUAL_TABLE_ID, NIT_OTHER_TABLE_ID } from "../../signalling/dvb/nit.ts";
import { SDT_ACTUAL_TABLE_ID } from "../../signalling/dvb/sdt.ts";
import { SIT_TABLE_ID } from "../../signalling/dvb/sit.ts";
import { PMT_TABLE_ID } from "../../signalling/mpeg/pmt.ts";
import { Ration } from "../../signalling/ration.ts";

/** The unit is one entry of a table, which takes about a microsecond to go through. The rate is for each packet. */
const RATION = { most: 2_000_000, rate: 10 };
/** What a change costs however small the tables are. */
const LEAST_COST = 100;
const NAMING_TABLES = [
  ...[NIT_ACTUAL_TABLE_ID, NIT_OTHER_TABLE_ID, SDT_ACTUAL_TABLE_ID, BAT_TABLE_ID, SIT_TABLE_ID, INT_TABLE_ID],
  ...[MGT_TABLE_ID, TVCT_TABLE_ID, CVCT_TABLE_ID],
];

/**
 * One packet can change a table, and then all the services are described again. This bounds that work. The programme
 * tables have a ration of their own, so that a flood of names cannot keep a picture or a warning waiting.
 */
export class ChangeRations {
  private readonly programs = new Ration(RATION);
  private readonly names = new Ration(RATION);

  /** `packets` says how many have been read. */
  constructor(private readonly packets: () => number) {}

  /** Whether a new section may be taken in now, by tables that have so many entries. */
  allow(tableId: number, entries: number): boolean {
    const ration = tableId <= PMT_TABLE_ID ? this.programs : NAMING_TABLES.includes(tableId) ? this.names : undefined;
    if (!ration) return true;
    ration.advanceTo(this.packets());
    if (ration.isSpent) return false;
    ration.spend(LEAST_COST + entries);
    return true;
  }
}
